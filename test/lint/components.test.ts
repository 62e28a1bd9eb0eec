import { describe, expect, test } from "vitest";
import { readComponent } from "../../src/lint/source/components/component.js";
import { type Files, IMPORTS, lintFiles, messagesOf, templatesOf } from "./project.js";

const IMPORT = IMPORTS.trim();
const GLUED = 'use(schema("user<id>"));';

describe("a finding has the file's own line and column", () => {
  const components = {
    "a.vue": `<template>\n  <p title="<script>">😀 {{ "<script>" }}</p><template v-if="a > b">x</template>\n</template>
<!-- <script>not code</script> -->
<docs>\n<script>not code</script>\n</docs>
<script>${IMPORT} export default {}</script>
<script setup lang="ts" generic="T extends Map<string, 1>">(<T>x); ${GLUED}\n</script>`,
    "b.vue": `<template lang="pug">\np it's <template\n</template>\n<script lang='tsx'>${IMPORT}\n<p>{x as 1}</p>; ${GLUED}</script>`,
    "c.svelte": `<script module>${IMPORT}</script>
<svelte:head><script type="application/ld+json">{ "a": 1, "b": 2 }</script><script>var schema // x</script></svelte:head>
{@html \`<script>\${not} code</script>\`} {"{"} it's 😀
<script lang="ts">\n  $: b = a as 1; ${GLUED}\n</script>\n<style>p { color: red }</style>`,
    "d.astro": `<!-- a -->\n---\n${IMPORT}\nif (!(await user())) return redirect(<string>to);\n  ${GLUED}\n---\n<p>---</p>`,
    "e.astro": `---\nconst schema = 1;\n---\n<script src="a.js" /><script set:html={a > b} />
{list.map((item) => <p>it's {item}</p>)}\n{on && <script>${IMPORT} ${GLUED} // end</script>}`,
  };
  const cases = Object.entries(components).flatMap(([name, text]) =>
    ["\n", "\r\n"].map((lineBreak) => [name, lineBreak, text] as const),
  );
  test.each(cases)("%s with %j", async (file, lineBreak, text) => {
    const before = text.slice(0, text.indexOf('"user<id>"')).split("\n");
    const { findings } = await lintFiles({ [file]: text.replaceAll("\n", lineBreak) });
    expect(findings).toMatchObject([
      { rule: "glued-placeholder", file, line: before.length, column: before.at(-1)!.length + 1 },
    ]);
  });
});

const KEYS = `${IMPORTS}export const userKey = schema("u"), keys = keyspace({ a: schema("a"), b: schema("b") });`;
const USE = 'import { keys, userKey } from "./keys";';
const vue = (markup: string): Files => ({ "a.vue": `<script setup>${USE}</script>${markup}` });
const svelte = (markup: string): Files => ({ "a.svelte": `<script>${USE}</script>${markup}` });
const astro = (markup: string): Files => ({ "a.astro": `---\n${USE}\n---\n${markup}` });

test.each<[Files, used: string[]]>([
  [{ "a.vue": `<script>${USE} userKey.build();</script>` }, ["userKey"]],
  [vue("<template>{{ keys.a.build({ a: { b } }) + userKey }}</template>"), ["userKey", "a"]],
  [vue(`<template><p v-if='keys?.b' @click="f(...userKey.all)" /></template>`), ["userKey", "b"]],
  [{ "a.vue": "<script setup>keys.a.build()</script><template>{{ userKey }}</template>" }, ["userKey", "a"]],
  [{ "a.vue": "<script setup>const keys = {}; keys.a</script><template>{{ keys.b }}</template>" }, []],
  [vue('<template><Row :user-key :keys="other" /></template>'), ["userKey"]],
  [vue('<template lang="pug">\np(:id="keys[name]")\n</template>'), ["a", "b"]],
  [vue('<template><p id="keys">userKey <!-- {{ keys }} --> {{ f().keys }}</p></template>'), []],
  [svelte('<p id="a {keys.a.build()}">keys</p><Row {userKey} />'), ["userKey", "a"]],
  [svelte('{#if "}" + keys.b}{@html `<p id="${userKey}">`}{/if}'), ["userKey", "b"]],
  [svelte("<Row bind:userKey bind:keys={other} />"), ["userKey"]],
  [svelte('<!-- {keys} -->{"userKey"}<style>p { keys: 1 }</style>'), []],
  [astro("{list.map((x) => <p>it's {keys.a.build('x')}</p> || userKey)}"), ["userKey", "a"]],
  [astro("<script define:vars={{ userKey }}>a</script>"), ["userKey"]],
  [{ "a.astro": `<script>${USE} keys.b.build()</script>` }, ["b"]],
  [{ "a.svelte": '<script>import * as all from "./keys";</script>{all.keys.a}' }, ["a"]],
])("%j uses %j", async (files, used) => {
  const unused = ["userKey", "a", "b"].filter((name) => !used.includes(name));
  expect(await messagesOf("unused-schema", { "keys.ts": KEYS, ...files })).toEqual(
    unused.map((name) => `Nothing refers to ${name}`),
  );
});

test.each([
  ["$lib/keys", "src/lib/keys.ts"],
  ["$lib/keys.svelte", "src/lib/keys.svelte.ts"],
  ["@/keys", "src/keys.ts"],
  ["~/utils/keys", "utils/keys.ts"],
  ["./Keys.svelte", "Keys.svelte"],
])("%s finds %s before the project is built", async (specifier, file) => {
  const source = 'export const PREFIX = "a";';
  const files = {
    "tsconfig.json": { extends: "./.svelte-kit/tsconfig.json" },
    [file]: file.endsWith(".svelte") ? `<script module>${source}</script>` : source,
    "a.svelte": `<script>${IMPORT} import { PREFIX } from "${specifier}"; schema(PREFIX);</script>`,
  };
  expect(await templatesOf(files)).toEqual(["a"]);
});

test("each of Astro's scripts has its own names", async () => {
  const script = (name: string) => `${IMPORT} const T = "${name}"; schema(T);`;
  const text = `---\n${script("a")}\n---\n<script>${script("b")}</script><script>${script("c")}</script>`;
  expect(await templatesOf({ "a.astro": text })).toEqual(["a", "b", "c"]);
});

test("a component can be named, or included by a tsconfig", async () => {
  const files = {
    "tsconfig.json": { include: ["src"] },
    "src/a.vue": `<script>${IMPORT} schema("a")</script>`,
    "b.vue": `<script>${IMPORT} schema("b")</script>`,
  };
  expect(await templatesOf(files, { project: "." })).toEqual(["a"]);
  expect(await templatesOf(files, { paths: ["b.vue"] })).toEqual(["b"]);
});

test.each([
  ["<p />\n<script>\nconst = 1;\n</script>", 3],
  ["<p />\n<<<<<<< HEAD\n<script>a</script>\n=======\n<script>b</script>\n>>>>>>> main\n", 2],
])("%j has a syntax error on line %i", async (text, line) => {
  const { findings } = await lintFiles({ "a.vue": text, "b.svelte": text });
  expect(findings).toMatchObject([
    { rule: "syntax-error", file: "a.vue", line },
    { rule: "syntax-error", file: "b.svelte", line },
  ]);
});

test("whatever the markup, each script keeps its offsets and lines", () => {
  const pieces = `<script> </script> <script\n> <template> </template> <style> <!-- --> --- { } {{ " ' \` \n \r\n a 😀`;
  const choices = pieces.split(" ");
  let seed = 1;
  const pick = () => choices[(seed = (seed * 48271) % 0x7fffffff) % choices.length];
  for (let round = 0; round < 3000; round++) {
    const text = Array.from({ length: 12 }, pick).join("");
    const { code, scripts } = readComponent(["a.vue", "a.svelte", "a.astro"][round % 3]!, text)!;
    const shape = (whole: string) => whole.slice(0, text.length).replace(/./g, " ");
    expect(shape(code)).toBe(shape(text));
    for (const { start, end } of scripts) expect(code.slice(start, end)).toBe(text.slice(start, end));
  }
});
