// Programs that go wrong. In each, § stands on the line that the last call must fail at.
import { example, grid, U32, U53 } from "./example.js";

const BOX =
  "interface Cell { n: u8 } interface Box { xs: List<u8, 3>; cells: List<Cell, 2>; readonly spare: Cell | null }";
const box = (xs: number[], cells = []) => ({ xs, cells, spare: null });

/** `f(b, n)` returns for 0 and fails for 5. */
const withBox = (body: string, before = "") =>
  example(
    `${BOX}\n${before}\nexport function f(b: Box, n: u8): u53 {\n${body}\n}`,
    [box([1, 2], [{ n: 1 }]), 0],
    [box([1, 2], [{ n: 1 }]), 5],
  );

const fanOut = (levels: number) =>
  Array.from(
    { length: levels },
    (_, level) => `function g${level + 1}(b: Box): void { g${level}(b); g${level}(b); }`,
  ).join(" ");

const MARKED = {
  "a false checked": withBox("§return checked(4 - n, 9);"),
  "a checked product beyond 64 bits": example(
    "export function f(a: Int<-9007199254740991, 9007199254740991>, b: u53): u53 {\n§return checked(a * b, U53_MAX); }",
    ...grid([0, -1, 1, 2 ** 21, 2 ** 32, -(2 ** 32), U53], [0, 1, U32, 2 ** 32, U53]),
  ),
  "a missing item": withBox("§return at(b.xs, n);"),
  "a missing struct, behind two calls": withBox(
    "cellOf(b, n).n = 3;\nreturn cellOf(b, 0).n;",
    "function inner(b: Box, n: u8): Cell {\n§return at(b.cells, n); }\nfunction cellOf(b: Box, n: u8): Cell { return inner(b, n); }",
  ),
  "a missing struct, whose stand-in is then divided by and written through": example(
    `interface Memory { n: u8 } interface Item { readonly weight: Int<1, 9>; readonly memory: Memory; n: u8 }
    interface Row { readonly items: Span<Item, 3> }
    function itemAt(row: Row, index: u8): Item {
    §return at(row.items, index); }
    export function f(row: Row, n: u8): u32 {
      const item = itemAt(row, n);
      item.n = 7;
      itemAt(row, n).memory.n = 1;
      return divide(90, itemAt(row, n).weight) + (item.n > 0 ? divide(9, item.n) : 0);
    }`,
    ...[0, 5].map((n) => [{ items: [{ weight: 2, memory: { n: 0 }, n: 0 }] }, n]),
  ),
  "a missing struct that can have no stand-in": example(
    `interface Item { divisor: Int<1, 9> } interface Row { readonly items: Span<Item, 3> }
    function itemAt(row: Row, index: u8): Item {
    §return at(row.items, index); }
    export function f(row: Row, n: u8): u32 { itemAt(row, 0).divisor = 3; return divide(90, itemAt(row, n).divisor); }`,
    ...[0, 5].map((n) => [{ items: [{ divisor: 2 }] }, n]),
  ),
  "a missing struct, whose readonly field is written after all": example(
    `interface Item { readonly weight: Int<1, 9> } interface Row { readonly items: Span<Item, 3> }
    §function itemAt(row: Row, i: u8): Item { return at(row.items, i); }
    export function f(row: Row, n: u8): u32 {
      const item = itemAt(row, n);
      (item.weight satisfies Int<1, 9>) = 5;
      const other = itemAt(row, n);
      return divide(90, item.weight - 1) + other.weight;
    }`,
    ...[0, 5].map((n) => [{ items: [{ weight: 2 }] }, n]),
  ),
  "a false claim between two sorts that were proved to agree": example(
    `§function small(n: u8): u8 { return checked(n, 9); }
    function largest(xs: Span<u8, 4>): u8 { return xs.toSorted((a, b) => small(b) - small(a))[0] ?? 0; }
    export function f(xs: Span<u8, 4>, n: u8): u32 {
      if (largest(xs) === 0) return 0;
      const k = small(n);
      return k + divide(90, largest(xs));
    }`,
    ...[0, 10].map((n) => [[0, 5], n]),
  ),
  "a budget that ends between two calls that were proved to give one struct": example(
    `interface Item { d: Int<1, 9> } interface Row { readonly items: Span<Item, 3> }
    §function slow(n: u8): u8 { let left = n * 15000; while (left > 0) left -= left > 1 ? 1 : left; return 1; }
    function pick(row: Row, n: u8): Item { return at(row.items, slow(n)); }
    export function f(row: Row, n: u8): u32 {
      at(row.items, 0).d = 1;
      return pick(row, n).d > 1 ? divide(9, pick(row, n).d - 1) : 0;
    }`,
    ...[0, 5].map((n) => [{ items: [{ d: 1 }, { d: 4 }] }, n]),
  ),
  "a claim in the head of a while": withBox(
    "let i: u8 = n;\nlet d: u8 = 0;\n§while (at(b.xs, i) > 0 && d === 0) { d = 2; i = 1; }\nreturn d;",
  ),
  "a claim in the head of a do": withBox(
    "let i: u8 = 0;\n§do { i = checked(i + 1, 9); } while (i < 2 && at(b.xs, n) > 0);\nreturn i;",
  ),
  "a full list": withBox("for (let i = 0; i <= n; i++)\n§append(b.xs, n, 3);\nreturn 0;"),
  "a push too many": withBox("for (let i = 0; i <= n; i++)\n§b.cells.push({ n });\nreturn 0;"),
  "a removal beyond the end": withBox("§removeAt(b.xs, n);\nreturn 0;"),
  "an item beyond a filter's result": withBox("const some = b.xs.filter((x) => x > n);\n§return some[0];"),
  "a struct that find did not find": withBox(
    "const cell = b.cells.find((each) => each.n > n)!;\n§return cell.n;",
  ),
  "a null that TypeScript has ruled out": withBox(
    `let cell: Cell | null = null;
    const s: Lamp = { light: Light.Off };
    if (s.light !== Light.Off) return 0;
    flip(s, n);
    switch (s.light) { case Light.Off: cell = at(b.cells, 0); }
    §return cell.n;`,
    `enum Light { Off = "off", On = "on" } interface Lamp { light: Light }
    function flip(s: Lamp, n: u8): void { if (n > 0) s.light = Light.On; }`,
  ),
  "the first of two false claims, in JavaScript's order": withBox(
    "return sum(one(n), other(n));",
    `function sum(a: u8, b: u8): u16 { return a + b; }
    §function one(n: u8): u8 { return checked(n, 1); }
    function other(n: u8): u8 { return checked(n, 2); }`,
  ),
  "an item before the room for it": withBox(
    "b.xs.push(0);\nif (n > 0) append(b.xs, small(n), 3);\nreturn 0;",
    "§function small(n: u8): u8 { return checked(n, 1); }",
  ),
  "a claim behind && and in a loop's head": withBox(
    `for (let i = 0; i < 2 || (n > 0 &&
      §at(b.xs, i) > 0); i = checked(i + 1, 9)) { if (i === 1) continue; at(b.cells, 0).n = 2; }
    return 0;`,
  ),
  "a failed helper whose range a proof relied on": withBox(
    "return divide(9, positive(n));",
    "§function positive(n: number): number { return checked(n, 1) + 1; }",
  ),
  "a call that fails only the second time": withBox(
    "return slow(n) > 0 ? divide(9, slow(n)) : 0;",
    "function slow(n: u8): u8 { let left = n * 15000;\n§while (left > 0) left -= left > 1 ? 1 : left;\nreturn 1; }",
  ),
  "an endless loop": withBox("§while (n > 0) b.xs.length = 0;\nreturn 0;"),
  "a counter that each round makes anew": withBox("§while (n > 0) { let k: u8 = 0; k++; }\nreturn 0;"),
  "an endless loop around one that ends": withBox(
    "§while (n > 0) {\nlet rest = U32_MAX;\nwhile (rest > 0) rest = divide(rest, 2);\n}\nreturn 0;",
  ),
  "an endless loop inside one that ends": withBox(
    "let rest = 9;\nwhile (rest > 0) {\n§do { b.xs.length = 0; } while (n > 0);\nrest = divide(rest, 2);\n}\nreturn 0;",
  ),
  "a loop that ends, but only after years": withBox(
    "§for (let i = 0; i < n * 2 ** 40; i++) b.xs.length = 0;\nreturn 0;",
  ),
  "an endless loop around a long one": withBox(
    "§while (n > 0)\nfor (let i = 0; i < 50000; i++) b.xs.length = 0;\nreturn 0;",
  ),
  "a false claim in a comparator": withBox(
    "b.xs.sort((x, y) => x - y + small(n));\nreturn 0;",
    "§function small(n: u8): u8 { return checked(n, 1); }",
  ),
  "an endless loop in a comparator": withBox(
    "b.xs.sort((x, y) => {\n§while (n > 0) continue;\nreturn x - y; });\nreturn 0;",
  ),
  "local arrows whose calls double at each level": withBox(
    `§const g0 = (): void => { b.xs.length = 0; }; ${Array.from({ length: 40 }, (_, n) => `const g${n + 1} = (): void => { g${n}(); g${n}(); };`).join(" ")}
    if (n > 0) g40();
    return 0;`,
  ),
  "calls that double at each level": withBox(
    "if (n > 0) g40(b);\nreturn 0;",
    `§function g0(b: Box): void { b.xs.length = 0; } ${fanOut(40)}`,
  ),
};

export const FAILURES = Object.fromEntries(
  Object.entries(MARKED).map(([name, trial]) => {
    const text = trial.files["index.ts"];
    const line = text.slice(0, text.indexOf("§")).split("\n").length;
    return [name, { ...trial, files: { "index.ts": text.replace("§", "") }, line }];
  }),
);
