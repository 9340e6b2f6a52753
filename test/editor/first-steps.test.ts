import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { useEditor } from "./rig/editor";
import { followLink, openExtensionPage } from "./rig/extension-page";
import { completed, near, ROSENBROCK } from "./rig/runs";

const editor = useEditor({
  "valley.js": ROSENBROCK,
  "bowl.py": "def bowl(a, b):\r\n    return (a - 1) ** 2 + (b - 2) ** 2\r\n",
  "family.js": `${ROSENBROCK}const bowl = (a = 0, b = 0) => (a - 1) ** 2 + (b - 2) ** 2;\n
function chain(x) {\n  return x.reduce((sum, value, i) => sum + (value - i) ** 2, 0);\n}\n`,
});

test("an inserted problem block runs as it stands, and is inserted once", async () => {
  await editor.openFile("bowl.py", 2);
  await editor.command("Nadir: Insert a problem block");
  await expect.poll(() => editor.sourceText()).toContain("bowl.problem = {");
  const run = await completed(editor, () => editor.command("Nadir: Optimize this function"));
  expect(run.x).toEqual(near([1, 2]));
  await editor.screenshot("problem-block");
  await editor.command("Nadir: Insert a problem block");
  await editor.notification(/already/).waitFor();
  await editor.command("File: Revert File");
});

describe("comparisons", () => {
  async function tick(...titles: string[]) {
    await editor.picker.getByPlaceholder("solvers fit this problem").waitFor();
    await editor.screenshot("compare-picker");
    await editor.picker.getByText("5 Selected").waitFor();
    const all = editor.picker.getByLabel("Toggle all checkboxes");
    await all.click();
    await all.click();
    for (const title of titles) await editor.row(title).click();
    await editor.picker.getByRole("button", { name: "OK" }).click();
  }

  async function seeds(label: string) {
    await editor.picker.getByText("How many runs of each?").waitFor();
    await editor.pick(label);
  }

  async function shows(...texts: (string | RegExp)[]) {
    for (const text of texts) await editor.panel.getByText(text).first().waitFor();
    await editor.stopButton.waitFor({ state: "hidden" });
  }

  test("chosen solvers compete over several seeds", async () => {
    await editor.openFile("valley.js");
    await editor.command("Nadir: Compare solvers on this function");
    await tick("Automatic", "Nelder-Mead");
    await seeds("3 seeds");
    await shows("Finished 6 runs", "nelder-mead", "auto");
    await editor.screenshot("compare");
  });

  test("an option is swept over the values typed", async () => {
    await editor.command("Nadir: Sweep an option on this function…");
    await editor.pickSolver("nelder-mead");
    await editor.picker.getByText("Which option of nelder-mead?").waitFor();
    await editor.pick("xTolerance");
    await editor.enter("Which values of xTolerance?", "0.1, -1");
    await editor.picker.getByText('not "-1"').waitFor();
    await editor.enter("Which values of xTolerance?", "0.1, 0.001");
    await seeds("1 seed");
    await shows("xTolerance=0.1", "xTolerance=0.001");
  });

  test("functions of different sizes give profiles", async () => {
    await editor.openFile("family.js");
    await editor.command("Nadir: Compare solvers on several functions…");
    await editor.picker.getByText("3 Selected").waitFor();
    await editor.picker.getByRole("button", { name: "OK" }).click();
    await editor.enter("How many variables has chain", "4");
    await tick("Automatic", "Nelder-Mead");
    await seeds("1 seed");
    await shows("Finished 6 runs", /data profile/i, /performance profile/i);
    await editor.screenshot("profiles");
  });
});

test("with no folder open, the walkthrough leads from a copy of an example to its minimum", async () => {
  await editor.open({ ew: "true" });
  await editor.command("Nadir: Getting started");
  const walkthrough = editor.page.locator(".gettingStartedContainer");
  const page = editor.page.frameLocator("iframe.webview.ready").frameLocator("#active-frame");
  await page.getByText("An objective is a plain function").waitFor();
  await editor.screenshot("walkthrough");
  await walkthrough.getByRole("button", { name: "Open an example", exact: true }).click();
  await editor.picker.getByText("A curved, narrow valley").first().waitFor();
  await editor.screenshot("examples");
  await editor.pick("rosenbrock.py");
  await editor.page.locator(".tab.active", { hasText: "rosenbrock.py" }).waitFor();
  const copies = join(editor.server.home, "data/User/globalStorage/nadir.nadir/examples");
  expect(readdirSync(copies)).toEqual(readdirSync("examples"));
  expect(readFileSync(join(copies, "rosenbrock.py"))).toEqual(
    readFileSync("examples/rosenbrock.py"),
  );

  await walkthrough.getByText("Optimize a function", { exact: true }).first().click();
  await walkthrough.getByRole("button", { name: "Optimize this function", exact: true }).click();
  await expect
    .poll(() => editor.status.allInnerTexts())
    .toEqual([expect.stringContaining("converged")]);
  await editor.source.getByText("rosenbrock").waitFor();
  await editor.screenshot("walkthrough-run");
  expect(editor.logs()).toContainEqual(expect.stringContaining("globalStorage"));
});

test("the extension's page shows the README's picture, and its links lead to the manual", async () => {
  const shown = await openExtensionPage(editor);
  const picture = shown.getByTitle("Optimizing Rosenbrock's function in VS Code");
  await expect
    .poll(() => picture.evaluate((img: HTMLImageElement) => img.naturalWidth))
    .toBeGreaterThan(500);
  await editor.screenshot("extension-page");
  await followLink(editor, "Notebooks", "Notebooks");
  await editor.screenshot("extension-page-manual");
});
