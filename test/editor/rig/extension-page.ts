import { expect } from "vitest";
import type { Editor } from "./editor";

/** The frame of the webview in front. */
function frontView(editor: Editor) {
  return editor.page
    .locator("iframe.webview.ready:visible")
    .last()
    .contentFrame()
    .frameLocator("#active-frame");
}

export async function openExtensionPage(editor: Editor) {
  await editor.command("View: Close All Editors");
  await editor.page.locator('.activitybar [aria-label^="Extensions"]').first().click();
  await editor.page.locator(".extension-list-item", { hasText: "Nadir" }).first().click();
  const shown = frontView(editor);
  await shown.getByRole("heading", { name: "Documentation", exact: true }).waitFor();
  return shown;
}

/** Follows a link of the README, and expects its heading at the top of the view. */
export async function followLink(editor: Editor, link: string, heading: string) {
  const shown = frontView(editor);
  await shown.getByRole("link", { name: link, exact: true }).first().click();
  const target = shown.getByRole("heading", { name: heading, exact: true, level: 1 });
  const top = () => target.evaluate((element) => Math.abs(element.getBoundingClientRect().top));
  await expect.poll(top).toBeLessThan(100);
}
