import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { CURRENT_VSCODE } from "../rigs/vscode";
import { Editor } from "./rig/editor";
import { followLink, openExtensionPage } from "./rig/extension-page";
import { completed, ended, near, ROSENBROCK, started } from "./rig/runs";
import { type Server, startServer } from "./rig/server";

const editor = new Editor();
let server: Server;

beforeAll(async () => {
  server = await startServer({
    release: CURRENT_VSCODE,
    moreBuiltIn: ["markdown-language-features", "markdown-basics"],
  });
  const files = {
    "valley.js": ROSENBROCK,
    "valley.py": "def rosenbrock(x=-1.2, y=1.0):\n    return 100 * (y - x*x)**2 + (1 - x)**2\n",
    "loop.js": "function f(x = 1) {\n  while (x !== 1);\n  return x * x;\n}\n",
  };
  await editor.prepare(files, server);
  await editor.open();
});
afterEach(async ({ task }) => {
  if (task.result?.state === "fail") await editor.screenshot(`failed-current-${task.id}`);
});
afterAll(async () => {
  await editor.close();
  await server.stop();
});

test.each(["valley.js", "valley.py"])(
  "a current VS Code optimizes %s and shows it",
  async (file) => {
    const run = await completed(editor, () => editor.optimize(file, 2));
    expect(run).toMatchObject({ status: "converged", x: near([1, 1]) });
    expect(run.header.runtime).toContain(CURRENT_VSCODE.node);
    await editor.panel.getByText(run.message).first().waitFor();
    await editor.screenshot("current-release");
  },
);

test("and stops an endless loop", async () => {
  const log = await started(editor, () => editor.optimize("loop.js", 2));
  await editor.stopButton.click();
  expect(await ended(editor, log)).toMatchObject({ status: "stopped" });
});

test("the extension's page has working links and no broken picture, and a command opens the manual", async () => {
  const shown = await openExtensionPage(editor);
  await editor.screenshot("extension-page-current");
  const broken = await shown
    .locator("img")
    .evaluateAll((all: HTMLImageElement[]) => all.filter((img) => img.width > img.naturalWidth));
  expect(broken).toEqual([]);
  await followLink(editor, "The run log", "The run log");
  await editor.command("Nadir: Open the documentation");
  await editor.pick("Simulations and clusters");
  await shown.getByRole("link", { name: "run log" }).first().click();
  await shown.getByRole("heading", { name: "The run log" }).waitFor();
  await editor.screenshot("documentation");
});
