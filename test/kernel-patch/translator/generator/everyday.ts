// Array methods, optional chains, tables and fractions.
import { type Bounds, SAFE_MAX } from "./choices.js";
import {
  compare,
  condition,
  type Integer,
  integer,
  literal,
  RELATIONS,
  type Scope,
  within,
} from "./expressions.js";

export const PRELUDE = `enum Level { Low, Middle, High }
const TABLE = [7, -300, 2 ** 35] as const;
const ROWS = [{ limit: 3, share: 10 }, { limit: 70000, share: -1 }];
const gap = (one: number, other: number) => Math.max(one, other) - Math.min(one, other);
const isFlagged = (cell: Cell): boolean => cell.flag;
const flaggedOr = (w: World, other: Cell): Cell => w.view.find(isFlagged) ?? other;
function clamped(value: number, low: number, high: number): number {
  if (value < low) return low;
  return value > high ? high : value;
}`;

/** An array of cells, or else of integers within the bounds. It has at most 24 items. */
interface Items {
  readonly text: string;
  readonly bounds?: Bounds;
}

const SMALL = { min: -(2 ** 30), max: 2 ** 30 };

export function withItem<Where extends Scope>(scope: Where, name: string, { bounds }: Items): Where {
  if (!bounds) return { ...scope, cells: [...scope.cells, name] };
  return { ...scope, integers: [...scope.integers, { ...bounds, text: name, writable: false }] };
}

/** A callback may not change its array, so it calls only what is pure. */
function callback(scope: Scope, items: Items, write: (inside: Scope) => string, before = ""): string {
  const name = scope.newName();
  const functions = scope.functions.filter(({ isPure }) => isPure);
  const body = write(withItem({ ...scope, functions }, name, items));
  const local = scope.newName();
  return `(${before}${name}) => ${scope.choose.percent(20) ? `{ const ${local} = ${body}; return ${local}; }` : body}`;
}

function test(scope: Scope, items: Items, depth: number): string {
  return callback(scope, items, (inside) => condition(inside, depth));
}

export function itemsOf(scope: Scope, depth: number): Items {
  const { choose, types } = scope;
  const source = choose.of<Items>([
    { text: "w.numbers", bounds: types.numbers },
    { text: "w.table", bounds: types.table },
    { text: "w.cells" },
    { text: "w.view" },
  ]);
  const [x, y] = source.bounds ? ["x", "y"] : ["x.a", "y.a"];
  const order = `(x, y) => (${y} & 3) - (${x} & 3)`;
  return choose.of<() => Items>([
    () => source,
    () => source,
    () => source,
    () => ({ ...source, text: `${source.text}.filter(${test(scope, source, depth)})` }),
    () => ({
      ...source,
      text: choose.of([`${source.text}.toSorted(${order})`, `[...${source.text}].sort(${order})`]),
    }),
    () => ({ ...source, text: `${source.text}.slice(${choose.of(["", "1", "0, 2"])})` }),
    () => ({ text: `${source.text}.flatMap(() => w.table)`, bounds: types.table }),
    () => ({
      text: `${source.text}.map(${callback(scope, source, (inside) => `(${integer(inside, depth).text} | 0)`)})`,
      bounds: { min: -(2 ** 31), max: 2 ** 31 - 1 },
    }),
  ])();
}

function orElse(maybe: string, bounds: Bounds, other: Integer): Integer {
  return {
    text: `(${maybe} ?? ${other.text})`,
    min: Math.min(bounds.min, other.min),
    max: Math.max(bounds.max, other.max),
  };
}

function everydayInteger(scope: Scope, depth: number): Integer {
  const { choose, types } = scope;
  const next = () => integer(scope, depth);
  const bounded = (bounds: Bounds) => within(scope, next(), bounds).text;
  const rounding = () => `Math.${choose.of(["floor", "ceil", "round", "trunc"])}`;
  const items = () => itemsOf(scope, depth - 1);
  return choose.of<() => Integer>([
    ({ text, min, max } = next()) => ({
      text: `${rounding()}(${text} / ${bounded(choose.percent(80) ? { min: 1, max: SAFE_MAX } : { min: -SAFE_MAX, max: -1 })})`,
      min: -Math.max(-min, max),
      max: Math.max(-min, max),
    }),
    () => ({ text: `${rounding()}(${bounded(SMALL)} * ${choose.of([0.75, 0.1, 0.5, 0.9])})`, ...SMALL }),
    () => orElse("w.maybe?.a", types.a, next()),
    () => orElse(`w.numbers[${integer(scope, 0).text}]`, types.numbers, next()),
    () => orElse(`w.view[${choose.below(3)}]?.b`, types.b, next()),
    (of = items()) =>
      orElse(
        `${of.text}.find(${test(scope, of, depth - 1)})${of.bounds ? "" : "?.a"}`,
        of.bounds ?? types.a,
        next(),
      ),
    (of = items()) => ({ text: `${of.text}.findIndex(${test(scope, of, depth - 1)})`, min: -1, max: 24 }),
    (of = items()) => ({ text: `${of.text}.filter(${test(scope, of, depth - 1)}).length`, min: 0, max: 24 }),
    () => ({ text: `w.table.indexOf(${next().text})`, min: -1, max: 4 }),
    (of = items(), sum = scope.newName(), each = scope.newName()) => {
      const term = within(scope, integer(withItem({ ...scope, functions: [] }, each, of), depth - 1), SMALL);
      return {
        text: `${of.text}.reduce((${sum}, ${each}) => ${sum} + ${term.text}, 0)`,
        min: 25 * SMALL.min,
        max: 25 * SMALL.max,
      };
    },
    () => ({ text: `(TABLE[${bounded({ min: 0, max: 2 })}] + 0)`, min: -300, max: 2 ** 35 }),
    () =>
      orElse(
        `ROWS.find((row) => row.limit > ${integer(scope, 0).text})?.share`,
        { min: -1, max: 10 },
        literal(0),
      ),
    () => ({ text: `(${condition(scope, depth - 1)} ? Level.High : Level.Middle + 0)`, min: 1, max: 2 }),
    () => ({ text: `gap(${bounded(SMALL)}, ${bounded(SMALL)})`, min: 2 * SMALL.min, max: 2 * SMALL.max }),
  ])();
}

function everydayCondition(scope: Scope, depth: number): string {
  const { choose } = scope;
  const bounded = (min: number) => within(scope, integer(scope, depth), { min, max: 2 ** 32 }).text;
  const fraction = () => choose.of([0.75, 0.1, 1.5, 0.3]);
  return choose.of([
    (of = itemsOf(scope, depth - 1)) =>
      `${of.text}.${choose.of(["some", "every"])}(${test(scope, of, depth - 1)})`,
    () => `w.numbers.includes(${integer(scope, depth).text})`,
    () => compare("w.table.length", choose.of(RELATIONS), `${bounded(-9)} * ${fraction()}`),
    () => `${bounded(-9)} * ${fraction()} ${choose.of(["<", "<=", ">", ">="])} ${integer(scope, depth).text}`,
    () => `${bounded(-9)} / ${bounded(1)} ${choose.of(RELATIONS)} ${fraction()}`,
    () => choose.of(["!w.maybe?.flag", "!!w.view[1]?.a", "w.maybe?.b === w.x", "w.cells[2] !== undefined"]),
  ])();
}

export const EVERYDAY = { integer: everydayInteger, condition: everydayCondition };
