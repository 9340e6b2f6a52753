import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { extensionPage } from "../../scripts/extension-page.mjs";

const page: string = extensionPage();
const matches = (pattern: RegExp) => Array.from(page.matchAll(pattern), ([, found]) => found);
const anchors = matches(/<a id="([^"]+)">/g);

test("every link of the README and the manual leads to a page or heading that exists", () => {
  const targets = matches(/\]\((?!https:)([^)]+)\)/g);
  expect(targets.length).toBeGreaterThan(100);
  expect(targets.filter((target) => !anchors.includes(target.slice(1)))).toEqual([]);
});

test("every page of the manual can be reached from the README", () => {
  const pages = readdirSync("docs", { recursive: true, encoding: "utf8" });
  const wanted = pages
    .filter((path) => path.endsWith(".md"))
    .map((path) => `docs-${path.replace(/\W/g, "-")}`);
  expect(anchors).toEqual(expect.arrayContaining(wanted));
});

test("pictures are embedded", () => {
  expect(new Set(matches(/<img src="([^;]+);/g))).toEqual(
    new Set(["data:image/png", "data:image/svg+xml"]),
  );
});
