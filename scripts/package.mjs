// Packs the built extension as nadir.vsix. `.vscodeignore` says which files it holds.
import { rmSync, writeFileSync } from "node:fs";
import { createVSIX } from "@vscode/vsce";
import { extensionPage } from "./extension-page.mjs";

const PAGE = "dist/extension-page.md";

writeFileSync(PAGE, extensionPage());
await createVSIX({
  packagePath: "nadir.vsix",
  readmePath: PAGE,
  dependencies: false,
  allowMissingRepository: true,
  rewriteRelativeLinks: false,
  skipLicense: true,
});
rmSync(PAGE);
