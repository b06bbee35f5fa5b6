import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { MESSAGES } from "../../../kernel-patch/translator/messages.js";
import { InputError } from "../../../model/basics/errors.js";
import { REFUSALS } from "./examples/refusals.js";
import { diagnosticsOf, type Files, program, ROOT, translateFiles } from "./support/sources.js";

function places(files: Files): string[] {
  return diagnosticsOf(files).map(
    ({ file, line, column, name }) => `${basename(file)}:${line}:${column} ${name}`,
  );
}

test.each(REFUSALS.map(([name, text, advice]) => ({ name, text, advice })))(
  "$name: $advice",
  ({ name, text, advice }) => {
    const marked = program(text)["index.ts"];
    const before = marked.slice(0, marked.indexOf("§")).split("\n");
    expect(diagnosticsOf({ "index.ts": marked.replace("§", "") })).toMatchObject([
      {
        name,
        line: before.length,
        column: before[before.length - 1].length + 1,
        message: expect.stringContaining(advice),
      },
    ]);
  },
);

test("no-entry-point", () => {
  expect(places({ "index.ts": "" })).toEqual(["index.ts:1:1 no-entry-point"]);
});

test("import-cycle: a constant may come from any file but one that is still loading", () => {
  const files = (source: string) => ({
    "index.ts": 'export { f } from "./a.js";',
    "a.ts": 'import { g } from "./b.js";\nexport const A = 1;\nexport function f(): boolean { return g(); }',
    "b.ts": `import { A } from "./${source}.js";\nconst B = A + 1;
      export function g(): boolean { return B > 1; }`,
    "limits.ts": "export const A = 1;",
  });
  expect(places(files("a"))).toEqual(["b.ts:2:11 import-cycle"]);
  expect(places(files("limits"))).toEqual([]);
});

test("every diagnostic has a test and a row in the manual", () => {
  const names = [...Object.keys(MESSAGES), "typescript"].sort();
  const tested = new Set([...REFUSALS.map(([name]) => name), "no-entry-point", "import-cycle"]);
  expect([...tested].sort()).toEqual(names);
  const section = readFileSync(join(ROOT, "docs/subset.md"), "utf8")
    .split("## Diagnostics")[1]
    .split("\n## ")[0];
  const rows = section.match(/^\| `.*?\|/gm) ?? [];
  expect(rows.flatMap((row) => row.match(/[a-z-]+/g)).sort()).toEqual(names);
});

test("a name that is not imported gets the file to import it from", () => {
  const [{ message }] = diagnosticsOf({
    "index.ts": 'export { f } from "./deep/f.js";',
    "deep/f.ts": "export function f(): boolean { return checked(1, 2) > 0; }",
  });
  expect(message).toBe('`checked` is not declared here. Import it from "../subset.js".');
});

test("one run reports every fault, a line each, in order, and harmless to a terminal", () => {
  const files = program('export function f(a: u8): void {\n  a = a / 2;\n  a = "\x1b[2J";\n}');
  expect(() => translateFiles(files)).toThrow(InputError);
  expect(() => translateFiles(files)).toThrow(
    /^the model does not translate to C:\n.*index\.ts:3:9: .* \[division\]\n.*index\.ts:4:7: .* \[string\]$/,
  );
  expect(() => translateFiles(program("export function f(): void { const r = /\x1b/; }"))).toThrow(
    "`/\\u001b/`",
  );
});

test("one run reports syntax, types and proofs together, also behind a refused call", () => {
  const files = program(`interface S { n: u8; xs: List<u8, 2> }
    // Only refused code calls it.
    function behind(s: S): u8 { return s.n + 1; }
    export function f(s: S, a: u8): void {
      a++;
      const half = behind(s) / 2;
      s.missing = 1;
      s.n = s.xs[0];
    }`);
  expect(places(files).map((place) => place.replace(/index.ts:(\d+):\d+/, "$1"))).toEqual([
    "4 out-of-range",
    "6 out-of-range",
    "7 division",
    "8 typescript",
    "9 out-of-bounds",
  ]);
});

test("a proof that fails only because of refused code is not reported", () => {
  const files = program(`export function f(a: u8, b: u8): u8 {
    let d = 0;
    d = 1.5;
    const e = d;
    if (b < Math.sqrt(4)) return 0;
    if (a === 0) throw a;
    return divide(divide(divide(9, e), b), a);
  }`);
  expect(diagnosticsOf(files).map(({ name }) => name)).toEqual([
    "not-an-integer",
    "unsupported-syntax",
    "exception",
  ]);
});

test.each([
  ["wide >> 10", "wide-operand", "`Math.floor(wide / 1024)`"],
  ["wide | 1", "wide-operand", "low 32 bits"],
  ["word >> 1", "signed-shift", "`>>>`"],
  ["word << 4", "wide-shift", "`word * 16`"],
  ["(wide >>> 0) >>> 10", undefined],
  ["wide & 0xff", undefined],
  ["(word << 4) >>> 0", undefined],
  ["word ^ (word >>> 1)", undefined],
])("the warning for `%s` is %s", (code, name, advice) => {
  const { warnings } = translateFiles(
    program(`export function f(wide: u53, word: u32): boolean { return (${code}) > 0; }`),
  );
  expect(warnings.map(({ message }) => /\[(.*)\]$/.exec(message)[1])).toEqual(name ? [name] : []);
  if (name)
    expect(warnings[0]).toMatchObject({ place: { line: 2 }, message: expect.stringContaining(advice) });
});

test("a file full of errors shows only the first", () => {
  expect(() => translateFiles({ "index.ts": "const = ;\n".repeat(99) })).toThrow(/^(.*\n){21}and \d+ more$/);
});

test("a missing file, and nesting that overflows the parser, are bad input", () => {
  expect(() => translateFiles({})).toThrow(InputError);
  expect(() => translateFiles({ "index.ts": `const X = ${"(".repeat(20000)}1;` })).toThrow("nest too deeply");
});
