// The page of an installed extension can reach no other file of it. So the manual follows the README
// on that one page, links become anchors, and pictures are embedded.
import { readFileSync } from "node:fs";
import { posix } from "node:path";

const README = "README.md";
const CODE_BLOCK = /(^```[^]*?^```$)/m;
const HEADING = /^(#+) (.+)$/gm;
const RELATIVE_LINK = /(!?)\[([^\]]*)\]\((?!\w+:)([^)#]*)(?:#([^)]+))?\)/g;
const PICTURE_TYPES = { ".png": "image/png", ".svg": "image/svg+xml" };

/** The README, and every page that its links lead to. */
export function extensionPage() {
  const pages = new Set([README]);
  const parts = [];
  // The set grows while its pages are read.
  for (const page of pages) {
    const pieces = readFileSync(page, "utf8").split(CODE_BLOCK);
    const rewritten = pieces.map((piece, k) => (k % 2 ? piece : rewrite(piece, page, pages)));
    parts.push(`<a id="${anchorOf(page)}"></a>\n\n${rewritten.join("")}`);
  }
  return parts.join(`\n[Back to the list of pages](#${anchorOf(README, "documentation")})\n\n`);
}

function rewrite(text, page, pages) {
  return text
    .replace(HEADING, (_, level, title) => {
      return `${level} <a id="${anchorOf(page, slugOf(title))}"></a>${title}`;
    })
    .replace(RELATIVE_LINK, (_, isPicture, label, path, section) => {
      const target = path ? posix.join(posix.dirname(page), path) : page;
      if (isPicture) return embedded(target, label);
      if (!target.endsWith(".md")) return label;
      pages.add(target);
      return `[${label}](#${anchorOf(target, section)})`;
    });
}

/** Newer releases of VS Code strip the source. Without an `alt`, such a picture leaves no broken frame. */
function embedded(path, title) {
  const source = `data:${PICTURE_TYPES[posix.extname(path)]};base64,${readFileSync(path, "base64")}`;
  return `<img src="${source}" alt="" title="${title.replaceAll('"', "&quot;")}">`;
}

function anchorOf(page, section) {
  return [page.replace(/\W/g, "-").toLowerCase(), section].filter(Boolean).join("--");
}

/** As GitHub names a heading. */
function slugOf(title) {
  return title
    .toLowerCase()
    .replace(/[^\p{L}\p{N}_ -]/gu, "")
    .replaceAll(" ", "-");
}
