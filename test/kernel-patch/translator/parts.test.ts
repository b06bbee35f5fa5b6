import { expect, test } from "vitest";
import { filesOfSource, placesOfLines, sourceOfFiles } from "../../../kernel-patch/translator/parts.js";
import { coreFiles, program, translateFiles } from "./support/sources.js";

const { source } = translateFiles(coreFiles());
const files = filesOfSource(source, "t.c");

test("a long core has a file for each of the model's, under that file's own comment", () => {
  const main = files.get("t.c");
  expect(main.match(/(?<=^#include ")t\/.*(?=")/gm)).toEqual([...files.keys()].slice(1));
  expect(files.get("t/fair_ledger.c")).toMatch(/^\/\/ SPDX.*\n\/\*\n \* Two seats that are alike/);
  expect([...files.values()].filter((text) => text.includes("Two seats that are alike"))).toHaveLength(1);
  for (const [path, text] of files) expect(text.split("\n").length, path).toBeLessThan(400);
});

test("each line of the one text is where its place says, also after an edit of the main file", () => {
  const edited = new Map([...files, ["t.c", `${files.get("t.c")}int mine;\n`]]);
  for (const [text, saved] of [
    [source, files],
    [sourceOfFiles("t.c", (path) => edited.get(path)), edited],
  ]) {
    const lines = new Map([...saved].map(([path, each]) => [path, each.split("\n")]));
    const places = placesOfLines(text, "t.c");
    const misplaced = text
      .split("\n")
      .filter(
        (line, index) =>
          !/^(#line|$)/.test(line) && lines.get(places[index].file)[places[index].line - 1] !== line,
      );
    expect(misplaced).toEqual([]);
  }
  expect(
    placesOfLines(
      sourceOfFiles("t.c", (path) => edited.get(path)),
      "t.c",
    ).at(-1).file,
  ).toBe("t.c");
});

test("a short core stays in one file, with each comment above its own functions", () => {
  const short = translateFiles({
    ...program('import { twice } from "./more.js";\nexport function f(n: u8): u16 { return twice(n); }'),
    "more.ts":
      '// Doubles.\nimport type { u8, u16 } from "./subset.js";\nexport function twice(n: u8): u16 { return 2 * n; }',
  }).source;
  expect([...filesOfSource(short, "t.c")]).toEqual([["t.c", short]]);
  expect(short).toContain("/*\n * From more.ts:\n *\n * Doubles.\n */\n\nstatic u16 t_twice(");
});

test("a model's file may have any name", () => {
  const body = Array.from({ length: 320 }, (_, index) => `if (n === ${index}) return 1;`).join("\n");
  const part = `import type { u16 } from "../subset.js";\nexport function g(n: u16): u16 {\n${body}\nreturn 0; }`;
  const names = ["a/x y", "a/x-y", "é*/ü"];
  const imports = names.map((name, index) => `import { g as g${index} } from "./${name}.js";`).join("\n");
  const odd = translateFiles({
    ...program(`${imports}\nexport function f(n: u16): u32 { return g0(n) + g1(n) + g2(n); }`),
    ...Object.fromEntries(names.map((name) => [`${name}.ts`, part])),
  }).source;
  expect([...filesOfSource(odd, "t.c").keys()]).toEqual([
    "t.c",
    "t/a_x_y.c",
    "t/a_x_y_2.c",
    "t/e_u.c",
    "t/index.c",
  ]);
  expect(odd).toContain("/* Generated from the model's é* /ü.ts.");
});

test("files that call each other get a prototype", () => {
  const types = 'import type { u8 } from "./subset.js";\n';
  const text = translateFiles({
    ...program('import { top } from "./a.js";\nexport function f(n: u8): u8 { return top(n); }'),
    "a.ts": `${types}import { middle } from "./b.js";
      export function leaf(n: u8): u8 { return n; }
      export function top(n: u8): u8 { return middle(n); }`,
    "b.ts": `${types}import { leaf } from "./a.js";\nexport function middle(n: u8): u8 { return leaf(n); }`,
  }).source;
  expect(text.match(/^static u8 \w+\(u8 n\);?/gm)).toEqual([
    "static u8 t_leaf(u8 n);",
    "static u8 t_middle(u8 n)",
    "static u8 t_leaf(u8 n)",
    "static u8 t_top(u8 n)",
  ]);
});
