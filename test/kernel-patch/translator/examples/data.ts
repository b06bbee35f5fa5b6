import { example, grid } from "./example.js";

const CELL = "interface Cell { n: u8 }";
const shared = { n: 1 };

export const DATA = {
  "an item beyond the end is undefined": example(
    `${CELL} export function f(cells: Span<Cell, 2>, n: u8): u8 {
       if (cells[n] == null) return 1;
       return cells[n].n;
     }`,
    ...grid([[{ n: 4 }]], [0, 1]),
  ),
  "an optional chain through two arrays": example(
    `${CELL} interface Row { readonly cells: Span<Cell, 2> }
     export function f(rows: Span<Row, 2>, n: u8): u8 { const cell = rows[n]?.cells[0]; return cell ? cell.n : 9; }`,
    ...grid([[{ cells: [] }, { cells: [{ n: 4 }] }]], [0, 1, 2]),
  ),
  "two parameters that are one struct": example(
    `${CELL} export function f(a: Cell, b: Cell): u16 { a.n = 5; b.n = 6; return a === b ? a.n : a.n + 10; }`,
    [shared, shared],
    [{ n: 1 }, { n: 1 }],
  ),
  "null, and a struct that is chosen or returned": example(
    `${CELL} function larger(a: Cell | null, b: Cell): Cell { return a && a.n > b.n ? a : b; }
     export function f(a: Cell | null, b: Cell): Cell | null {
       const present = a !== null;
       larger(a, b).n = 0;
       return present === true ? a : null;
     }`,
    ...grid([null, { n: 1 }, { n: 9 }], [{ n: 5 }]),
  ),
  "a struct on the stack, shared by a second name": example(
    `${CELL} interface Pair { readonly cell: Cell; log: List<u8, 3> }
     function bump(pair: Pair): void { pair.cell.n = 7; append(pair.log, 2, 3); }
     export function f(n: u8): u32 {
       const cell: Cell = { n }; const alias = cell; const pair: Pair = { cell, log: [] };
       bump(pair);
       return alias.n + at(pair.log, 0);
     }`,
    [1],
  ),
  "a chain that is tested again where it is known to be absent": example(
    `${CELL} interface Box { readonly cell: Cell | null }
     export function f(box: Box, n: u8): u8 {
       return box.cell?.n ?? (n > 0 ? (box.cell?.n ?? 39) : 40);
     }`,
    ...grid([{ cell: null }, { cell: { n: 5 } }], [0, 1]),
  ),
  "a linked chain": example(
    `interface Link { readonly next: Link | null; n: u8 }
     export function f(first: Link): u8 {
       let last = first;
       while (last.next) last = last.next;
       return last.n;
     }`,
    [{ n: 1, next: { n: 2, next: { n: 3, next: null } } }],
  ),
  "a span of structs, written through": example(
    `${CELL} export function f(cells: Span<Cell, 4>): void {
       for (const cell of cells) cell.n = cells.length;
       if (cells.length > 0) cells[cells.length - 1].n = 0;
     }`,
    [[]],
    [[{ n: 9 }, { n: 8 }]],
  ),
  "append, removeAt, and a shorter length": example(
    `enum Side { Left = "left", Right = "right" }
     interface Box { xs: List<u16, 5>; sides: List<Side, 2> }
     export function f(box: Box): void {
       append(box.xs, box.xs.length, 5); removeAt(box.xs, 0); removeAt(box.sides, 0);
       if (box.xs.length > 2) { box.xs[1] = 77; box.xs.length = 2; }
     }`,
    [{ xs: [], sides: ["left"] }],
    [{ xs: [5, 6, 7, 8], sides: ["left", "right"] }],
  ),
  "a list that grows and shrinks while it is walked": example(
    `interface Box { xs: List<u8, 6> }
     export function f(box: Box): u32 {
       let sum = 0;
       for (const x of box.xs) { sum += x; if (x === 1) append(box.xs, 50, 6);
         if (x === 2) removeAt(box.xs, 0); }
       return sum;
     }`,
    ...grid([{ xs: [1, 3] }, { xs: [2, 3, 4] }]),
  ),
  "a loop that keeps its array when the variable moves on": example(
    `interface Box { xs: List<u8, 3> }
     export function f(one: Box, other: Box): u32 {
       let box = one; let sum = 0;
       const first = box.xs;
       for (const x of box.xs) { sum += x; box = other; }
       return sum + first.length * 1000;
     }`,
    [{ xs: [1, 2, 3] }, { xs: [100] }],
  ),
  "an appended struct, and a list passed as a span": example(
    `${CELL} interface Box { cells: List<Cell, 3> }
     function lastOf(cells: Span<Cell, 8>): u8 { return cells.length ? cells[cells.length - 1].n : 42; }
     export function f(box: Box): void { append(box.cells, { n: lastOf(box.cells) }, 3); }`,
    ...grid([{ cells: [] }, { cells: [{ n: 4 }] }]),
  ),
  "a call that writes the field that its result goes to": example(
    `${CELL} function reset(cell: Cell): u8 { const old = cell.n; cell.n = 0; return old; }
     export function f(cell: Cell): void { cell.n = reset(cell); }`,
    [{ n: 3 }],
  ),
};
