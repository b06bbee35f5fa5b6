// Expressions that are safe by construction, by a cruder reckoning of ranges than the translator's.
// Where `dares` says so, a precaution is left out, and the translator must refuse or be right.
import { type Bounds, type Choices, SAFE_MAX } from "./choices.js";

export interface Integer extends Bounds {
  readonly text: string;
}

export interface Place extends Integer {
  readonly writable: boolean;
}

export interface Scope {
  readonly choose: Choices;
  readonly dares: () => boolean;
  /** Makes a claim that may be false, or a loop that may not end. */
  readonly errs: () => boolean;
  readonly newName: () => string;
  /** The item types of `w.numbers` and `w.table`, and the types of a cell's `a` and `b`. */
  readonly types: Record<"numbers" | "table" | "a" | "b", Bounds>;
  readonly integers: readonly Place[];
  readonly cells: readonly string[];
  /** everyday.ts, which builds on this file. */
  readonly everyday: {
    integer(scope: Scope, depth: number): Integer;
    condition(scope: Scope, depth: number): string;
  };
  /** Earlier functions, each `(w: World, c: Cell, p: parameter): returns`. */
  readonly functions: readonly { name: string; parameter: Bounds; returns: Bounds; isPure: boolean }[];
}

const S32 = { min: -(2 ** 31), max: 2 ** 31 - 1 };
const U32 = { min: 0, max: 2 ** 32 - 1 };
export const RELATIONS = ["<", "<=", ">", ">=", "===", "!=="];

export function literal(value: number): Integer {
  return { text: value < 0 ? `(${value})` : `${value}`, min: value, max: value };
}

/** Brings a value within bounds, in one of the ways that the subset offers. */
export function within(scope: Scope, value: Integer, { min, max }: Bounds): Integer {
  if (value.min >= min && value.max <= max) return value;
  const [low, high, { text }] = [literal(min).text, literal(max).text, value];
  const ways = [
    `Math.min(Math.max(${text}, ${low}), ${high})`,
    `Math.max(${low}, Math.min(${high}, ${text}))`,
  ];
  // What is proved of one search says nothing of the next.
  if (text.length < 40 && !/\.\w+\(/.test(text.replaceAll("Math.", "")))
    ways.push(
      `(${text} >= ${low} && ${text} <= ${high} ? ${text} : ${low})`,
      `(${text} < ${low} ? ${low} : ${text} > ${high} ? ${high} : ${text})`,
    );
  if (min <= 0 && max > 0 && max < SAFE_MAX) ways.push(`(Math.abs(${text}) % ${max + 1})`);
  ways.push(`clamped(${text}, ${low}, ${high})`);
  if (min <= 0 && max > 0) ways.push(`(${text} & ${Math.min(max, S32.max)})`);
  if (min <= 0 && max >= U32.max) ways.push(`(${text} >>> 0)`);
  if (min <= S32.min && max >= S32.max) ways.push(`(${text} | 0)`);
  if (min <= 0 && max >= 0 && (scope.errs() || (max >= 2 ** 16 && scope.choose.percent(25))))
    return { text: `checked(${text}, ${max})`, min, max };
  return { text: scope.dares() ? text : scope.choose.of(ways), min, max };
}

export function cell(scope: Scope): string {
  const { choose, cells } = scope;
  if (!choose.percent(15)) return choose.of(cells);
  return choose.of([
    `(w.maybe !== null ? w.maybe : ${choose.of(cells)})`,
    "(w.cells.length > 0 ? w.cells[w.cells.length - 1] : w.one)",
    "(w.view.length > 1 ? w.view[1] : w.other)",
    `(w.maybe ?? ${choose.of(cells)})`,
    `(w.cells.at(-1) ?? w.view[1] ?? w.one)`,
    scope.errs()
      ? choose.of(["at(w.cells, 1)", "w.maybe!", "w.view.find(isFlagged)!"])
      : "flaggedOr(w, w.other)",
  ]);
}

export function place(scope: Scope): Place {
  if (!scope.choose.percent(30)) return scope.choose.of(scope.integers);
  const field = scope.choose.of(["a", "b"] as const);
  return { text: `${cell(scope)}.${field}`, ...scope.types[field], writable: true };
}

function ring(scope: Scope, operator: string, one: Integer, other: Integer): Integer {
  const operate = (a: number, b: number) => (operator === "+" ? a + b : operator === "-" ? a - b : a * b);
  const corners = [one.min, one.max].flatMap((a) => [other.min, other.max].map((b) => operate(a, b)));
  if (corners.every(Number.isSafeInteger))
    return {
      text: `(${one.text} ${operator} ${other.text})`,
      min: Math.min(...corners),
      max: Math.max(...corners),
    };
  const [first, second] = operator === "*" ? [2 ** 33, 2 ** 19] : [2 ** 51, 2 ** 51];
  const limited = (value: Integer, max: number) =>
    within(scope, value, { min: value.min < 0 ? -max : 0, max });
  return ring(scope, operator, limited(one, first), limited(other, second));
}

export function call(scope: Scope, callee: Scope["functions"][number], argument: Integer): Integer {
  return {
    text: `${callee.name}(w, ${cell(scope)}, ${within(scope, argument, callee.parameter).text})`,
    ...callee.returns,
  };
}

function item(scope: Scope, index: Integer): Integer {
  const { choose, dares, types } = scope;
  const name = choose.of(["numbers", "table"] as const);
  const guard = `${index.text} >= ${dares() ? -1 : 0} && ${index.text} ${dares() ? "<=" : "<"}
    w.${name}.length`;
  if (scope.errs()) return { text: `at(w.${name}, ${index.text})`, ...types[name] };
  const read = choose.percent(20) ? `at(w.${name}, ${index.text})` : `w.${name}[${index.text}]`;
  return { text: `(${guard} ? ${read} : ${literal(types[name].min).text})`, ...types[name] };
}

export function integer(scope: Scope, depth: number): Integer {
  const { choose } = scope;
  const next = () => integer(scope, depth - 1);
  const bounded = (min: number, max: number) => within(scope, next(), { min, max });
  const leaves = [() => place(scope), () => place(scope), () => literal(choose.value(choose.type()))];
  if (depth <= 0) return choose.of(leaves)();

  const either = (one: Integer, other: Integer, text: string) => ({
    text,
    min: Math.min(one.min, other.min),
    max: Math.max(one.max, other.max),
  });
  const arithmetic = () => ring(scope, choose.of(["+", "-", "*", "-"]), next(), next());
  return choose.of<() => Integer>([
    ...leaves,
    arithmetic,
    arithmetic,
    arithmetic,
    arithmetic,
    () => ({ text: `(${next().text} ${choose.of(["&", "|", "^"])} ${next().text})`, ...S32 }),
    () => ({ text: `(${next().text} ${choose.of(["<<", ">>"])} ${bounded(0, 31).text})`, ...S32 }),
    () => ({ text: `(${next().text} >>> ${bounded(0, 31).text})`, ...U32 }),
    () => ({ text: `(~${next().text})`, ...S32 }),
    ({ text, min, max } = next()) => ({ text: `(-${text})`, min: -max, max: -min }),
    ({ text, min, max } = next()) => ({ text: `Math.abs(${text})`, min: 0, max: Math.max(-min, max) }),
    (one = next(), other = next()) =>
      either(one, other, `Math.${choose.of(["min", "max"])}(${one.text}, ${other.text})`),
    (one = next(), other = next()) =>
      either(one, other, `(${condition(scope, depth - 1)} ? ${one.text} : ${other.text})`),
    ({ text, max } = bounded(0, SAFE_MAX), by = bounded(1, SAFE_MAX).text) => ({
      text: choose.of([
        `divide(${text}, ${by})`,
        `(${text} % ${by})`,
        `remainder(${text}, ${by})`,
        `Math.floor(${text} / ${by})`,
      ]),
      min: 0,
      max,
    }),
    () => ({
      text: `mulDiv(${bounded(0, SAFE_MAX).text}, ${bounded(0, U32.max).text}, ${bounded(1, SAFE_MAX).text})`,
      min: 0,
      max: SAFE_MAX,
    }),
    () =>
      choose.percent(25)
        ? {
            text: `checked(${next().text} ${choose.of(["*", "+"])} ${next().text}, U53_MAX)`,
            min: 0,
            max: SAFE_MAX,
          }
        : next(),
    () => item(scope, integer(scope, 0)),
    () => scope.everyday.integer(scope, depth - 1),
    () => scope.everyday.integer(scope, depth - 1),
    () => scope.everyday.integer(scope, depth - 1),
    () => {
      const callees = scope.functions.filter(({ isPure }) => isPure || scope.dares());
      return callees.length > 0 ? call(scope, choose.of(callees), next()) : next();
    },
  ])();
}

/** `+ 0` keeps the type checker from finding that a comparison of literal types is always false. */
export function compare(left: string, relation: string, right: string): string {
  return relation.endsWith("==") ? `${left} + 0 ${relation} ${right}` : `${left} ${relation} ${right}`;
}

export function condition(scope: Scope, depth: number): string {
  const { choose } = scope;
  const comparison = () =>
    compare(integer(scope, depth).text, choose.of(RELATIONS), integer(scope, depth - 1).text);
  const leaves = [
    comparison,
    comparison,
    comparison,
    () => `${cell(scope)}.flag`,
    () => `!${place(scope).text}`,
    () => `${cell(scope)} ${choose.of(["===", "!=="])} ${cell(scope)}`,
  ];
  if (depth <= 0) return choose.of(leaves)();
  const next = () => condition(scope, depth - 1);
  return choose.of([
    ...leaves,
    () => `(${next()} && ${next()})`,
    () => `(${next()} || ${next()})`,
    () => `!(${next()})`,
    () => scope.everyday.condition(scope, depth - 1),
    () => scope.everyday.condition(scope, depth - 1),
  ])();
}
