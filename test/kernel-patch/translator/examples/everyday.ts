// The syntax that people reach for first.
import { example, grid, S32_MAX, S32_MIN, U32, U53 } from "./example.js";

const JOB = "interface Job { readonly id: u8; load: u32; done: boolean }";
const SHOP = `${JOB} interface Shop { readonly jobs: Span<Job, 40>; readonly boss: Job | null; marks: List<u8, 6>; total: u53 }`;

const job = (id: number, load: number, done = false) => ({ id, load, done });
const shop = (jobs: object[], marks: number[] = [], boss = null) => ({ jobs, boss, marks, total: 0 });
const MANY = Array.from({ length: 37 }, (_, id) => job(id, (id * 7) % 5, id % 3 === 0));
const SHOPS = [
  shop([]),
  shop([job(1, 5)], [4], job(9, 2, true)),
  shop([job(1, 5, true), job(2, U32), job(3, 0), job(4, 5)], [3, 0, 3, 255]),
  shop(MANY, [9, 8, 7, 1, 2, 3], job(7, 0)),
];

const inShop = (returns: string, body: string, before = "") =>
  example(
    `${SHOP} ${before} export function f(s: Shop, n: u8): ${returns} { ${body} }`,
    ...grid(SHOPS, [0, 1, 3, 200]),
  );

const SIGNED = [
  -U53,
  -(2 ** 52) - 3,
  S32_MIN,
  -7,
  -6,
  -5,
  -3,
  -1,
  0,
  1,
  3,
  5,
  6,
  7,
  S32_MAX,
  2 ** 52 + 3,
  U53 - 2,
  U53,
];
const DIVISORS = [1, 2, 3, 4, 5, 7, U32, 2 ** 52 + 1, U53];

const rounding = (name: string) =>
  example(
    `type s53 = Int<-9007199254740991, 9007199254740991>;
    export function f(a: s53, b: Int<1, typeof U53_MAX>, isNegated: boolean): s53 {
      return isNegated ? Math.${name}(a / -b) : Math.${name}(a / b);
    }`,
    ...grid(SIGNED, DIVISORS, [false, true]),
  );

/** Each side of every tie. */
const AROUND = [0, 1, 3, 7, 10, 30, 63, 75, 90, 100, 110, 1000, U32];

export const EVERYDAY = {
  "structs come apart in a const, a parameter and a loop": inShop(
    "u53",
    `const { jobs, marks: ms, boss } = s;
    let { total } = s;
    for (const { id, done: isDone } of jobs) if (!isDone) total = Math.min(total, 99) + id;
    if (boss !== null) ({ load: total } = boss);
    return Math.min(total, U32_MAX) + ms.length + weigh(s) + n;`,
    "function weigh({ jobs: { length } }: Shop): u8 { return length; }",
  ),
  "arrays come apart, and two places swap": inShop(
    "u16",
    `let [low, high] = [n, s.marks.length];
    if (low > high) [low, high] = [high, low];
    if (s.marks.length < 3) return high;
    const [first, , third] = s.marks;
    [s.marks[0], s.marks[1]] = [s.marks[1], s.marks[0]];
    return first + third + low;`,
  ),
  "?. and ?? on structs, integers and items": inShop(
    "u53",
    `const chosen = s.boss ?? s.jobs.at(1);
    return (s.boss?.load ?? 7) + (s.marks[n] ?? 100) + (s.jobs[n - 1]?.id ?? 50) + (s.marks.at(-1) ?? 9) + (chosen?.id ?? 1);`,
  ),
  "what may be undefined is tested, compared and kept": inShop(
    "u16",
    `let sum = 0;
    if (s.boss?.done) sum += 1;
    if (!s.boss?.load) sum += 2;
    if (s.boss?.id === 9) sum += 4;
    if (s.boss?.id !== n) sum += 8;
    if (s.marks[n] === undefined) sum += 16;
    const mark = s.marks.find((each) => each > n);
    if (mark !== undefined) sum += mark;
    let best: Job | undefined;
    for (const each of s.jobs) if (each.done) best ??= each;
    return best == null ? sum : sum + best.id;`,
  ),
  "++ and -- have values, in JavaScript's order": example(
    `interface Box { xs: List<u8, 8> }
    export function f(b: Box, start: Int<0, 3>): s32 {
      let i = start;
      if (b.xs.length < 8) return --i;
      b.xs[i++] = i;
      b.xs[++i] = i;
      const mixed = i++ * 10 + i - (i > 3 && ++i > 5 ? i-- : 0);
      let rounds = 0;
      do { if (rounds === 1) continue; b.xs[0] = rounds & 7; } while (rounds < 9 && ++rounds < start);
      return mixed * 100 + i + Math.min(rounds, 9);
    }`,
    ...grid([{ xs: [] }, { xs: [9, 9, 9, 9, 9, 9, 9, 9] }], [0, 1, 2, 3]),
  ),
  "tables of numbers, members and rows, and tables by name and by key": example(
    `enum Kind { A = "a", B = "b", C = "c" }
    const STEPS = [50, 40, -30, 2 ** 33] as const;
    const SMALL: readonly u8[] = [1, 2, 3];
    const ORDER = [Kind.C, Kind.A];
    const TIERS = [{ below: 10, share: 3 }, { below: 100, share: 70000 }] as const;
    const LIMITS = { low: 2, high: 90 } as const;
    const WEIGHTS: Record<Kind, u16> = { [Kind.B]: 20, [Kind.A]: 10, [Kind.C]: 300 };
    function last(items: Span<u8, 4>): u8 { return items.at(-1) ?? 0; }
    export function f(n: u8, kind: Kind): Int<-99, 99999999999> {
      let sum = STEPS[Math.min(n, STEPS.length - 1)] + last(SMALL) + divide(LIMITS.high, WEIGHTS[kind]);
      for (const step of [1, 10]) if (n > step) sum += LIMITS.low;
      return sum + (TIERS.find((tier) => n < tier.below)?.share ?? 0) + (ORDER.includes(kind) ? 1 : 0);
    }`,
    ...grid([0, 1, 2, 3, 50, 255], ["a", "b", "c"]),
  ),
  "numeric enums count, order and index": example(
    `enum Heat { Cold, Warm, Hot }
    enum Flag { One = 1, Two = 1 << 1, Three }
    const COSTS = [1, 5, 25];
    const BONUS: Record<Flag, u8> = { [Flag.Three]: 30, [Flag.One]: 10, [Flag.Two]: 20 };
    const square = (x: number) => x * x;
    function costOf(heat: Heat): u8 {
      switch (heat) { case Heat.Cold: return Flag.Three; case Heat.Warm: return COSTS[heat]; case Heat.Hot: return 9; }
    }
    export function f(heat: Heat, n: u8): u8 {
      const own = n > 100 ? Heat.Hot : Heat.Cold;
      return own >= heat ? costOf(heat) : COSTS[own] + BONUS[n > 9 ? Flag.Three : Flag.One] + square(heat - 2);
    }`,
    ...grid([0, 1, 2], [0, 200]),
  ),
  "arrow constants and helpers with plain numbers are proved for each call": inShop(
    "u8",
    `const last = s.marks.length - 1;
    s.total = absDiff(n, U53_MAX);
    tick(s);
    return last < 0 ? clamp(n * 300, 1, 9) : s.marks[clamp(n, 0, last)];`,
    `const absDiff = (a: number, b: number) => Math.abs(a - b);
    const tick = (s: Shop): void => { if (s.total > 0) s.total--; };
    function clamp(value: number, low: number, high: number): number { return Math.min(Math.max(value, low), high); }`,
  ),
  "an arrow inside a function sees its variables as they are at each call": inShop(
    "u32",
    `const seen: List<u8, 4> = [];
    let least = n;
    const isHeavy = (each: Job) => each.load > least;
    const note = (count: number): void => { if (seen.length < 4) seen.push(count); };
    note(s.jobs.filter(isHeavy).length);
    least = 3;
    note(s.jobs.reduce((count, each) => (isHeavy(each) ? count + 1 : count), 0));
    note(s.jobs.reduce((count, each) => { if (each.done) return count; return count + 1; }, 0));
    return seen.length === 3 ? seen[0] + 100 * seen[1] + 10000 * seen[2] : 0;`,
  ),
  "some, every, includes and a count": inShop(
    "u16",
    `return (s.jobs.some((each) => each.load > n) ? 1 : 0) + (s.jobs.every(isDone) ? 2 : 0) + (s.marks.includes(n) ? 4 : 0) +
      (s.jobs.some(({ id }, index) => s.marks.some((mark) => mark === id + index)) ? 8 : 0) +
      16 * s.jobs.filter((each) => !each.done).length;`,
    "function isDone(each: Job): boolean { return each.done; }",
  ),
  "find, findIndex and indexOf": inShop(
    "s32",
    `const found = s.jobs.find((each) => { if (each.done) return false; return each.load >= n; });
    if (found) found.done = true;
    const index = s.jobs.findIndex((each) => each.id > n);
    return (index >= 0 ? s.jobs[index].id : -5) + s.marks.indexOf(n);`,
  ),
  "reduce to a sum, an extreme and a struct": inShop(
    "u53",
    `const top = s.jobs.reduce<Job | null>((best, each) => (best === null || each.load > best.load ? each : best), null);
    const most = s.marks.reduce((sofar, mark, index) => Math.max(sofar, mark * index), 0);
    return s.jobs.reduce((sum, each) => sum + each.load, n) + most + (top?.id ?? 0);`,
  ),
  "entries, and a filter that is done before its loop begins": inShop(
    "u53",
    `let sum = 0;
    for (const [index, { id }] of s.jobs.entries()) sum += index * id;
    for (const each of s.jobs.filter((other) => !other.done)) {
      for (const other of s.jobs) other.done = true;
      sum += each.id;
      if (each.id > n) break;
    }
    return sum;`,
  ),
  "push, pop and shift": inShop(
    "void",
    "if (n > 1) s.marks.shift(); if (n !== 1) s.marks.pop(); if (n !== 1) s.marks.push(n);",
  ),
  "sorting is stable, in a local list and in a field": inShop(
    "u53",
    `const ranked: List<Job, 40> = [];
    for (const each of s.jobs) if (!each.done) ranked.push(each);
    ranked.sort((a, b) => b.load - a.load);
    let hash = 0;
    for (const each of ranked) { hash = (hash * 31 + each.id) % 1000003; each.done = hash % 2 === 0; }
    s.marks.sort((a, b) => Math.abs(a - n) - Math.abs(b - n));
    return hash;`,
  ),
  "a chain of methods selects": inShop(
    "u53",
    `const loads = s.jobs.filter((each) => !each.done).map((each) => each.load + n).sort((a, b) => a - b);
    let hash = loads.length > 0 ? loads[Math.floor((loads.length - 1) / 2)] : 0;
    for (const each of s.jobs.toSorted(byLoad).slice(0, n)) hash = (hash * 31 + each.id) % 1000003;
    for (const mark of [...s.marks].sort((a, b) => b - a).slice(1)) hash = (hash * 31 + mark) % 1000003;
    for (const half of s.marks.map((mark, index) => { const sum = mark + index; return sum >> 1; })) s.total = half;
    return hash + s.jobs.flatMap(() => s.marks).length;`,
    "const byLoad = (a: Job, b: Job) => a.load - b.load || b.id - a.id;",
  ),
  "Math.floor of a quotient": rounding("floor"),
  "Math.ceil of a quotient": rounding("ceil"),
  "Math.round of a quotient, even where a double cannot hold it": rounding("round"),
  "Math.trunc of a quotient": rounding("trunc"),
  "moving averages stay in range, and fractions round": example(
    `interface Mean { level: u32; drift: s32 }
    export function f(m: Mean, sample: u32): u53 {
      m.level += Math.trunc((sample - m.level) / 8);
      m.drift -= Math.round((m.drift - (sample & 255)) / 3);
      return Math.round(0.75 * m.level + 0.25 * sample) + Math.ceil(sample * 0.1) + Math.trunc((sample % 100) / 7);
    }`,
    ...grid(
      [
        { level: 0, drift: S32_MIN },
        { level: U32, drift: S32_MAX },
        { level: 77, drift: -1 },
      ],
      AROUND,
    ),
  ),
  "comparisons with fractions": example(
    `const SHARE = 0.9;
    export function f(a: u32, b: u32): u16 {
      return (a > b * 0.75 ? 1 : 0) + (b * SHARE <= a ? 2 : 0) + (a === 0.1 * b ? 4 : 0) + (a < 2.5 ? 8 : 0) +
        (b > 0 && a / b >= 0.7 ? 16 : 0) + (a >= b / 3 ? 32 : 0) + (a * 1.5 < b * 0.5 + 1 ? 64 : 0) + (a < (b * 11) / 10 ? 128 : 0);
    }`,
    ...grid(AROUND, AROUND),
  ),
};
