import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { projectRoot } from "../support/packed.js";
import { filesIn, pages, read } from "./pages.js";

const withoutBlocks = (markdown: string) => markdown.replace(/^ *```.*?^ *```/gms, "");

function relativeLinks(markdown: string) {
  const prose = withoutBlocks(markdown).replace(/(`+).*?\1/g, "");
  return [...prose.matchAll(/\]\(([^)\s]+)/g)]
    .map((match) => match[1]!)
    .filter((link) => !/^\w+:/.test(link));
}

/** The anchors that GitHub gives a page's headings. */
function anchors(markdown: string) {
  const slugs = [...withoutBlocks(markdown).matchAll(/^#+ (.*)/gm)].map((match) =>
    match[1]!
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-"),
  );
  return slugs.map((slug, index) => {
    const repeats = slugs.slice(0, index).filter((earlier) => earlier === slug).length;
    return repeats ? `${slug}-${repeats}` : slug;
  });
}

function resolves(page: string, link: string) {
  const [path, anchor] = link.split("#");
  const target = path ? join(dirname(page), path) : page;
  return existsSync(join(projectRoot, target)) && (!anchor || anchors(read(target)).includes(anchor));
}

test.each(pages)("the links of %s resolve", (page) => {
  expect(relativeLinks(read(page)).filter((link) => !resolves(page, link))).toEqual([]);
});

test("the README links to the index, and the index to every page", () => {
  const index = join("docs", "README.md");
  expect(relativeLinks(read("README.md"))).toContain("docs/README.md");
  const linked = relativeLinks(read(index)).map((link) => join("docs", link.split("#")[0]!));
  expect(filesIn("docs", ".md").filter((page) => page !== index && !linked.includes(page))).toEqual([]);
});

test("links are found outside code, and a missing file or anchor does not resolve", () => {
  expect(relativeLinks("[`a`](a.md#b) `c[0](d)` [e](https://example.com)")).toEqual(["a.md#b"]);
  expect(anchors("# `escape: false`\n```sh\n# no\n```\n## A\n## A")).toEqual(["escape-false", "a", "a-1"]);
  expect(resolves("README.md", "missing.md")).toBe(false);
  expect(resolves("README.md", "#missing")).toBe(false);
});
