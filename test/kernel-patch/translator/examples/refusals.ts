// Programs outside the subset. In each, § stands before the place that the diagnostic must name.
const CELL = "interface Cell { n: u8 } ";
const BOX = "interface Box { xs: List<u8, 4> } ";
const BUMP = `${CELL}function bump(c: Cell): u8 { c.n = 255; return 1; } `;
const MODE = `enum M { A = "a", B = "b" } interface S { m: M } function flip(s: S): void { s.m = M.B; } `;

function body(statements: string, parameters = "a: u8"): string {
  return `export function f(${parameters}): void { ${statements} }`;
}

function top(declarations: string): string {
  return `${declarations}\n${body("")}`;
}

/** The diagnostic's name, the program, and a part of the advice. */
export const REFUSALS: [name: string, text: string, advice: string][] = [
  ["typescript", body("const b = §;"), "Expression expected"],
  ["typescript", CELL + body("c.§m = 1;", "c: Cell"), "'m' does not exist"],
  ["typescript", CELL + body("§c.n = 1;", "c: Cell | null"), "possibly 'null'"],
  ["type-suppression", top("// §@ts-ignore"), "Remove this directive"],
  ["type-suppression", top("// §@TS-NOCHECK"), "Remove this directive"],
  ["top-level-code", top("§f(1);"), "Move this into a function"],
  ["mutable-global", top("§let count = 0;"), "a field of a struct"],
  ["outside-import", top('import §"node:fs";'), "Copy what you need"],
  ["outside-import", top('export * from §"../other.js";'), "Copy what you need"],
  ["too-complex", body(`${"while (a) ".repeat(6)}§while (a) a--;`), "into a function"],
  ["too-complex", body(`a = §${"a + ".repeat(3000)}a;`), "into a function"],
  ["too-complex", body(`a = ((((§a ? 1 : 0) ? a : 0) ? a : 0) ? a : 0) ? a : 0;`), "`const`"],
  ["unsupported-syntax", top("§declare const X = 1;"), "define it"],
  ["unsupported-syntax", top('enum E { §A, B = "b" }'), 'Name = "name"'],
  ["unsupported-syntax", top("export { §f as g };"), "under its own name"],
  ["unsupported-syntax", `interface P { §__proto__: u8 } ${body("", "p: P")}`, "rename it"],
  ["unsupported-syntax", CELL + body("", "§this: Cell"), "`name: Type`"],
  ["unsupported-syntax", body("§var b = a;"), "`const` or `let`"],
  ["unsupported-syntax", body("a = a §** 2;"), "Multiply"],
  ["unsupported-syntax", body("a = §300 as u8;"), "checked(value, MAX)"],
  ["unsupported-syntax", body("a = §Math.sqrt(a);"), "Compare the squares"],
  ["unsupported-syntax", BOX + body("§b.xs.sort();", "b: Box"), "`(a, b) => a - b`"],
  ["unsupported-syntax", body("xs.§sort((x, y) => x - y);", "xs: Span<u8, 4>"), "`toSorted`"],
  ["unsupported-syntax", body("a = §xs.reduce((x, y) => x & y);", "a: u8, xs: Span<u8, 4>"), "a first value"],
  [
    "unsupported-syntax",
    body("a = Math.max(0, §...xs);", "a: u8, xs: Span<u8, 4>"),
    "`xs.reduce((a, b) => Math.max(a, b), first)`",
  ],
  ["unsupported-syntax", MODE + body("if (§s.m < M.B) flip(s);", "s: S"), "counts from 0"],
  ["unsupported-syntax", top("const T = [§[1], [2]];"), "one dimension"],
  ["unsupported-syntax", body("if (§arguments) a = 1;"), "plain variable"],
  ["unsupported-syntax", body("§outer: while (a) break outer;"), "no labels"],
  ["unsupported-syntax", CELL + body("const { §...rest } = c;", "c: Cell"), "Name each part"],
  ["unsupported-syntax", BUMP + body("c.n = (bump(c)§, Math).min(1, 2);", "c: Cell"), "Use `if`"],
  ["unsupported-type", body("", "a: §number"), "give it a range"],
  ["unsupported-type", body("", "a: §u8[]"), "Span<Item, Max>"],
  ["unsupported-type", body("", "a: §u8 | null"), "`Struct | null`"],
  ["unknown-name", body("", "a: §u64"), "Use u53"],
  ["unknown-name", body("let least = §Infinity;"), "U53_MAX"],
  ["unknown-name", body("§console.log(a);"), "there is only Math"],
  [
    "type-mismatch",
    `${CELL}interface Twin { n: u8 } ${body("const t: Twin = §c;", "c: Cell")}`,
    "struct Twin",
  ],
  ["missing-type", "export function §f(a: u8) { return a; }", "Annotate it"],
  ["not-constant", top("function g(): u8 { return 1; } const UNUSED = §g();"), "top-level constants"],
  ["not-an-integer", body("a = §0.5;"), "millionths"],
  ["not-an-integer", top("const BIG = §2 ** 53;"), "2^53-1"],
  ["division", body("a = a §/ 2;"), "`Math.floor(a / 2)`"],
  ["division", body("a §/= 2;"), "`a = Math.floor(a / 2)`"],
  ["rounded-fraction", body("if (a > §b * 0.7) return;", "a: u8, b: u8"), "`(b * 7) / 10`"],
  ["rounded-fraction", body("a = Math.round(§0.9 * a + 0.1 * b);", "a: u8, b: u8"), "one denominator"],
  ["inexact-fraction", body("if (a > §b * 0.75) return;", "a: u8, b: u53"), "mulDiv(x, 3, 4)"],
  [
    "captured-assignment",
    body("xs.some((x) => { §a = x; return true; });", "a: u8, xs: Span<u8, 4>"),
    "`for…of`",
  ],
  [
    "changing-array",
    BOX + body("b.xs.some(§() => { b.xs.pop(); return true; });", "b: Box"),
    "a loop of its own",
  ],
  ["changing-array", BOX + body("b.xs.sort(§(x, y) => b.xs.indexOf(x) - y);", "b: Box"), "reads the list"],
  ["captured-assignment", body("const g = (): void => { §a = 1; }; g();"), "Return the value"],
  ["may-be-undefined", CELL + body("let n = §c?.n;", "c: Cell | null"), "`?? 0`"],
  [
    "null-or-undefined",
    CELL + body("if (§cs.find((c) => c.n > 1) === null) return;", "cs: Span<Cell, 2>"),
    "`== null`",
  ],
  ["written-table", `const §T = [1, 2]; ${body("T[0] = 1;")}`, "a struct's field"],
  ["written-table", `const §T = [{ n: 1 }]; ${body("for (const row of T) row.n = 1;")}`, "a struct's field"],
  ["string", body('const s = §"text";'), "a member of an enum"],
  ["closure", body("let g = §(): u8 => a;"), "at the top level"],
  ["closure", top("const unused = (§() => 1)();"), "at the top level"],
  ["class", top("§class C {}"), "Use an interface"],
  ["exception", body("§throw a;"), "Return an enum member"],
  ["allocation", body("const xs = §[a];"), "`const items: List<Item, CAPACITY> = [];`"],
  [
    "allocation",
    `interface S { seen: §Map<number, number> } ${body("s.seen.set(1, 2);", "s: S")}`,
    "TaskMemory",
  ],
  ["allocation", body("const seen = §new Set<number>(); seen.add(a);"), "`List<Entry, CAPACITY>`"],
  ["allocation", CELL + body("const cs: List<Cell, 2> = []; cs.push(§{ n: a });"), "their indices"],
  ["allocation", CELL + body("while (a) { const c: Cell = §{ n: a }; }"), "outermost block"],
  ["array-method", BOX + body("b.xs.§splice(1, 1);", "b: Box"), "`removeAt(list, index)`"],
  ["truthiness", body("const b = §a && 1;"), "Compare it"],
  ["nested-assignment", body("const b = (§a = 1);"), "statement of its own"],
  ["recursion", `function g(): void { §f(1); } ${body("g();")}`, "f → g → f"],
  ["reassigned-reference", CELL + body("§c = d;", "c: Cell, d: Cell"), "use a `let`"],
  [
    "shrinking-structs",
    `${CELL}interface B { cs: List<Cell, 2> } ${body("§removeAt(b.cs, 0);", "b: B")}`,
    "Flag",
  ],
  [
    "copied-struct",
    `${CELL}interface B { cs: List<Cell, 2> } ${body("append(b.cs, §c, 2);", "b: B, c: Cell")}`,
    "literal",
  ],
  ["duplicate-value", top('enum E { A = "a", §B = "a" }'), "its own"],
  ["duplicate-value", body("switch (a) { case 2: case §1 + 1: break; }"), "its own"],
  ["out-of-range", body("§a++;"), "`a = checked(a + 1, 255)`"],
  ["out-of-range", body("§a -= a & 1 ? 2 : 3;"), "`a = Math.max(a - (a & 1 ? 2 : 3), 0)`"],
  ["out-of-range", body("a = §256;"), "widen the type"],
  [
    "out-of-range",
    CELL + body("if (c.n < 9) { d.n = 255; §c.n++; }", "c: Cell, d: Cell"),
    "checked(c.n + 1, 255)",
  ],
  ["out-of-range", body("let s: u8 = 0; for (let i = 0; i < 9; i++) { §s += 2; if (a) i = 0; }"), "checked"],
  [
    "out-of-range",
    body("let s: u8 = 0; let i = 0; while (i < 9) { §s += 2; if (a) continue; i++; }"),
    "checked",
  ],
  ...["d.n = 255;", "bump(d);"].map((other) => [
    "out-of-range",
    BUMP + body(`c.n = 0; for (let i = 0; i < 9; i++) { §c.n++; ${other} }`, "c: Cell, d: Cell"),
    "checked(c.n + 1, 255)",
  ]),
  [
    "out-of-range",
    CELL + body("c.n = 0; for (let i = 0; i < 256; i++) §c.n++;", "c: Cell"),
    "may be 1 to 256",
  ],
  ["inexact", body("const b = §a * a;", "a: u32"), "`checked(a * a, U53_MAX)`"],
  ["inexact", body("a = checked(§a * a - 1, 9);", "a: u32"), "mulDiv"],
  ["out-of-bounds", body("if (a <= xs.length) a = §xs[a];", "a: u8, xs: Span<u8, 4>"), "`at(xs, a)`"],
  [
    "out-of-bounds",
    BOX + body("if (b.xs.length > 0) { c.xs.length = 0; §b.xs[0] = 1; }", "b: Box, c: Box"),
    "Compare",
  ],
  ["growing-length", BOX + body("b.xs.length = §2;", "b: Box"), "append"],
  ["bad-divisor", body("a = divide(9, §a);"), "`Math.max(a, 1)`"],
  ["negative-dividend", body("a = (§a - 1) % 2;"), "`checked(a - 1, 254)`"],
  ["shift-count", body("const b = 1 << §a;"), "& 31"],
  ["fall-through", body("switch (a) { §case 1: a = 5; case 2: a = 6; }"), "`break`"],
  [
    "fall-through",
    MODE +
      body(
        `if (s.m !== M.A) return; flip(s);
         switch (a) { §case 1: switch (s.m) { case M.A: return; } case 2: a = 0; }`,
        "s: S, a: u8",
      ),
    "`break`",
  ],
  [
    "unassigned",
    MODE +
      body(
        "if (s.m !== M.A) return; flip(s); let x: u8; switch (s.m) { case M.A: x = 1; } a = §x;",
        "s: S, a: u8",
      ),
    "where it is declared",
  ],
  [
    "missing-return",
    `export function §f(a: boolean): u8 {
       const k = a ? 1 : 2; switch (k) { case 1: return 1; case 2: return 2; }
     }`,
    "`default`",
  ],
  ["unordered-effects", BUMP + body("const x = c.n + §bump(c);", "c: Cell"), "`const` first"],
  ["unordered-effects", BUMP + body("c.n &= §bump(c);", "c: Cell"), "`const` first"],
  [
    "changing-span",
    `${BOX}function g(xs: Span<u8, 4>, b: Box): void { b.xs.length = 0; } ${body("g(§b.xs, b);", "b: Box")}`,
    "Pass the struct",
  ],
  [
    "escape",
    `${CELL}export function f(): Cell { const c: Cell = { n: 1 }; return §c; }`,
    "pass the struct in",
  ],
  [
    "large-frame",
    "interface B { xs: List<u8, 600> } export function §f(): void { const b: B = { xs: [] }; }",
    "512",
  ],
  [
    "large-frame",
    `interface B { xs: List<u8, 300> } function g(): void { const b: B = { xs: [] }; }
     export function §f(): void { const b: B = { xs: [] }; g(); }`,
    "its callees",
  ],
  [
    "deep-calls",
    `${Array.from({ length: 51 }, (_, n) => `function g${n}(): void { ${n < 50 ? `g${n + 1}();` : ""} }`).join(" ")}
     export function §f(): void { g0(); }`,
    "Shorten the chain",
  ],
  ["large-struct", `interface §B { xs: List<u53, 400000000> } ${body("", "b: B")}`, "use a Span"],
];
