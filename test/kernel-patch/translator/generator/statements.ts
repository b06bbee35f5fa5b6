import { type Bounds, SAFE_MAX, typeText } from "./choices.js";
import { itemsOf, withItem } from "./everyday.js";
import {
  call,
  cell,
  compare,
  condition,
  integer,
  literal,
  type Place,
  place,
  RELATIONS,
  type Scope,
  within,
} from "./expressions.js";

export interface Where extends Scope {
  readonly returns: Bounds;
  readonly isPure: boolean;
  readonly inLoop: boolean;
}

/** A statement's text, and the scope after it if it declares something. */
type Written = string | [string, Where];

function fitting(where: Where, bounds: Bounds): string {
  return within(where, integer(where, 2), bounds).text;
}

function withInteger(where: Where, text: string, { min, max }: Bounds, writable: boolean): Where {
  return { ...where, integers: [...where.integers, { text, min, max, writable }] };
}

/** A pure function assigns only to its own variables. */
function target(where: Where): Place {
  const usable = ({ writable, text }: Place) => writable && !(where.isPure && text.includes("."));
  const chosen = place(where);
  return usable(chosen) ? chosen : where.choose.of(where.integers.filter(usable));
}

export function cellLiteral(where: Where): string {
  return `{
    a: ${fitting(where, where.types.a)}, b: ${fitting(where, where.types.b)}, flag: ${condition(where, 0)} }`;
}

function declaration(where: Where): Written {
  const name = where.newName();
  const type = where.choose.type();
  return where.choose.of<() => Written>([
    (value = integer(where, 3)) => [`const ${name} = ${value.text};`, withInteger(where, name, value, false)],
    () => [`let ${name}: ${typeText(type)} = ${fitting(where, type)};`, withInteger(where, name, type, true)],
    () => [
      `let ${name}: ${typeText(type)}; if (${condition(where, 0)}) ${name} = ${fitting(where, type)};
        else ${name} = ${literal(type.max).text};`,
      withInteger(where, name, type, true),
    ],
    () => [`let ${name} = ${fitting(where, type)};`, withInteger(where, name, type, true)],
    () => [
      `let ${name} = ${cell(where)}; if (${condition(where, 0)}) ${name} = ${cell(where)};`,
      { ...where, cells: [...where.cells, name] },
    ],
    (arrow = where.newName(), x = where.newName(), small = { min: -9, max: 99 }) => [
      `const ${arrow} = (${x}: number) => ${fitting({ ...withInteger(where, x, small, false), functions: [] }, type)};
      const ${name} = Math.max(${arrow}(${fitting(where, small)}), ${arrow}(1));`,
      withInteger(where, name, type, false),
    ],
    (other = where.newName()) => [
      `const { a: ${name}, b: ${other} } = ${cell(where)};`,
      withInteger(withInteger(where, name, where.types.a, false), other, where.types.b, false),
    ],
    (
      count = where.newName(),
      update = () => where.choose.of([`${count}++`, `++${count}`, `${count}--`, `--${count}`]),
    ) => [
      `let ${count} = ${fitting(where, { min: 0, max: 9 })};
      const ${name} = ${update()} * 3 + (${condition(where, 0)} ? ${update()} : ${count}) - ${count};`,
      withInteger(where, name, { min: -99, max: 99 }, false),
    ],
    (list = where.newName(), each = where.newName()) => [
      `const ${list}: List<Cell, 3> = [];
      for (const ${each} of w.cells) if (${where.errs() ? "true" : `${list}.length < 3`}) ${list}.push(${each});
      ${list}.sort((x, y) => (x.a & 7) - (y.a & 7) || (y.b & 1) - (x.b & 1));
      const ${name} = ${list}[0] ?? c;`,
      { ...where, cells: [...where.cells, name] },
    ],
  ])();
}

function assignment(where: Where): string {
  const chosen = target(where);
  return `${chosen.text} = ${fitting(where, chosen)};`;
}

function mutation(where: Where): string {
  const { choose, types } = where;
  if (where.isPure) return assignment(where);
  const impure = where.functions.filter(({ isPure }) => !isPure);
  return choose.of([
    () => assignment(where),
    () => assignment(where),
    () => `${cell(where)}.flag = ${condition(where, 1)};`,
    () => `if (w.numbers.length < 6) append(w.numbers, ${fitting(where, types.numbers)}, 6);`,
    () => `if (w.cells.length < 4) append(w.cells, ${cellLiteral(where)}, 4);`,
    () =>
      `if (w.numbers.length > 0) removeAt(w.numbers,
        ${choose.of(["0", "w.numbers.length - 1", "divide(w.numbers.length, 2)"])});`,
    () =>
      `${where.errs() ? "" : "if (w.numbers.length < 6) "}w.numbers.push(${fitting(where, types.numbers)});`,
    () => `${where.errs() ? "" : "if (w.cells.length < 4) "}w.cells.push(${cellLiteral(where)});`,
    () =>
      where.errs()
        ? `removeAt(w.numbers, ${integer(where, 0).text});`
        : `w.numbers.${choose.of(["shift", "pop"])}();`,
    () => `w.numbers.sort((x, y) => ${choose.of(["x < y ? -1 : x > y ? 1 : 0", "(y & 3) - (x & 3)"])});`,
    () => `[w.one.a, w.other.a] = [w.other.a, w.one.a];`,
    () => `w.numbers.length = ${choose.of(["0", "Math.min(w.numbers.length, 2)"])};`,
    () =>
      impure.length > 0 ? `${call(where, choose.of(impure), integer(where, 1)).text};` : assignment(where),
  ])();
}

/** A use that is safe only because of its guard. Daring, the guard is off or something comes between. */
function guarded(where: Where): string {
  const { choose, dares } = where;
  const [x, y] = [target(where), place(where)];
  const relation = (right: string) => (dares() ? choose.of(RELATIONS) : right);
  const between = () => (dares() ? mutation(where) : "");
  const store = (text: string, bounds: Bounds, to = target(where)) =>
    `${to.text} = ${within(where, { text, min: bounds.min, max: bounds.max }, to).text};`;
  return choose.of([
    () =>
      `if (${compare(x.text, relation("<"), literal(x.max).text)}) {
        ${between()} ${x.text}${choose.of(["++", " += 1"])}; }`,
    () =>
      `if (${compare(x.text, relation(">"), literal(x.min).text)}) {
        ${between()} ${x.text}${choose.of(["--", " -= 1"])}; }`,
    () =>
      `if (${y.text} >= 0 && ${compare(x.text, relation(">="), y.text)}) {
        ${between()} ${store(`(${x.text} - ${y.text})`, { min: 0, max: Math.max(x.max, 0) })} }`,
    () =>
      `if (${x.text} >= 0 && ${compare(y.text, relation(">"), "0")}) {
        ${between()} ${store(`divide(${x.text}, ${y.text})`, { min: 0, max: SAFE_MAX })} }`,
    () => {
      const use =
        where.isPure || choose.percent(50)
          ? store(`w.numbers[${y.text}]`, where.types.numbers)
          : `w.numbers[${y.text}] = ${fitting(where, where.types.numbers)};`;
      return `if (${y.text} >= 0 && ${compare(y.text, relation("<"), "w.numbers.length")}) {
        ${between()} ${use} }`;
    },
  ])();
}

/** Unless it errs, every loop ends: nothing else assigns to its counter, and lists grow only within their capacity. */
function loop(outer: Where, depth: number): string {
  const { choose, dares, types } = outer;
  const where = { ...outer, inLoop: true };
  const i = where.newName();
  const rounds = 1 + choose.below(4);
  const counted = (min: number, max: number) => block(withInteger(where, i, { min, max }, false), depth);
  const overTable = () =>
    block(
      withInteger(withInteger(where, i, { min: 0, max: 4 }, false), `w.table[${i}]`, types.table, false),
      depth,
    );
  if (outer.errs()) {
    return choose.of([
      () => `while (${condition(where, 1)}) ${block(where, depth)}`,
      () => `do ${block(where, depth)} while (${condition(where, 0)} || w.table.length < 3);`,
      () => `for (let ${i} = 0; ${i} < 2 ** 40; ${i}++) ${counted(0, 2 ** 40)}`,
      () => `for (let ${i} = 0; ${condition(where, 0)}; ${i} = checked(${i} + 1, 40)) ${counted(0, 40)}`,
    ])();
  }
  return choose.of([
    (items = itemsOf(where, 0)) =>
      `for (const ${i} of ${items.text}) ${block(withItem(where, i, items), depth)}`,
    (items = itemsOf(where, 0), index = where.newName()) =>
      `for (const [${index}, ${i}] of ${items.text}.entries())
        ${block(withInteger(withItem(where, i, items), index, { min: 0, max: 24 }, false), depth)}`,
    () => `for (let ${i} = 0; ${i} < ${rounds}; ${i}++) ${counted(0, rounds)}`,
    () => `for (let ${i}: Int<-1, 9> = ${rounds}; ${i} >= 0; --${i}) ${counted(0, rounds)}`,
    () => `for (let ${i}: u8 = 0; ${i} ${dares() ? "<=" : "<"} w.table.length; ${i}++) ${overTable()}`,
    () => `for (let ${i} = w.table.length - ${dares() ? 0 : 1}; ${i} >= 0; ${i}--) ${overTable()}`,
    () =>
      `{ let ${i} = 0; while (${i} < ${rounds} && ${condition(where, 1)}) { ${i}++;
        ${counted(1, rounds)} } }`,
    () => `{ let ${i} = ${rounds}; do { ${i}--; ${counted(0, rounds)} } while (${i} > 0); }`,
    (name = choose.of(["numbers", "table"] as const)) =>
      `for (const ${i} of w.${name}) ${block(withInteger(where, i, types[name], false), depth)}`,
    () =>
      `for (const ${i} of w.${choose.of(["cells", "view"])})
        ${block({ ...where, cells: [...where.cells, i] }, depth)}`,
  ])();
}

/** A sum whose range only the number of rounds can tell. */
function sum(where: Where, depth: number): Written {
  const { choose } = where;
  const [name, i, j] = [where.newName(), where.newName(), where.newName()];
  const most = choose.of([1, 2 ** 6, 2 ** 28, 2 ** 30, 2 ** 32, 2 ** 45]);
  const inside = withInteger({ ...where, inLoop: true }, name, { min: -(2 ** 51), max: 2 ** 51 }, false);
  const term = () =>
    choose.percent(50) ? `${most}` : fitting(where, { min: choose.of([0, -most]), max: most });
  const add = () =>
    choose.of([
      () => `${name} += ${term()};`,
      () => `${name} -= ${term()};`,
      () => `${name} = ${term()} + ${name};`,
      () => `if (${condition(where, 0)}) ${name} = ${name} + ${term()} - 1;`,
      () => `if (${condition(where, 0)}) { ${name} += ${term()}; break; }`,
    ])();
  const head = (counter: string) =>
    choose.of([
      `for (const ${counter} of w.table)`,
      `for (let ${counter} = 0; ${counter} < 4; ${counter}++)`,
      `for (let ${counter} = 7; ${counter} > 0; ${counter} -= 2)`,
    ]);
  const inner = choose.of([
    () => block(inside, depth),
    () => `${head(j)} { ${add()} }`,
    () => `let ${j} = 0; while (${j} < 4) { ${add()} ${j}++; }`,
    () => `let ${j} = 4; do { ${j}--; ${add()} } while (${j} > 0);`,
  ])();
  return [`let ${name} = 0; ${head(i)} { ${add()} ${inner} ${add()} }`, { ...inside, inLoop: where.inLoop }];
}

/** A field that counts rounds, while another name for its struct may change it. */
function tally(where: Where, depth: number): string {
  const { choose, types } = where;
  const [i, field] = [where.newName(), `${choose.of(where.cells)}.a`];
  if (where.isPure || types.a.max - types.a.min < 4) return assignment(where);
  const start = types.a.max - choose.of([4, 4, 3]);
  return `${field} = ${literal(start).text};
    for (let ${i} = 0; ${i} < 4; ${i}++) { ${field} = ${start >= 0 ? `checked(${field} + 1, ${types.a.max})` : field};
      ${choose.percent(50) ? block({ ...where, inLoop: true }, depth) : ""} }`;
}

function choice(where: Where, depth: number): string {
  const { choose } = where;
  const labels = [...new Set([0, 1, 2].map(() => choose.value(choose.type())))];
  const cases = labels.map(
    (label) => `case ${label}: ${choose.percent(25) ? "" : `{ ${block(where, depth)} break; }`}`,
  );
  return `switch (${integer(where, 1).text} + 0) {
    ${cases.join("\n")} ${choose.percent(50) ? `default: ${block(where, depth)}` : ""} }`;
}

function statement(where: Where, depth: number): Written {
  const { choose } = where;
  const jump = () =>
    where.inLoop && choose.percent(70)
      ? choose.of(["break", "continue"])
      : `return ${fitting(where, where.returns)}`;
  const exit = () => `if (${condition(where, 1)}) ${jump()};`;
  const simple = [
    () => mutation(where),
    () => mutation(where),
    () => declaration(where),
    () => declaration(where),
    () => guarded(where),
    () => guarded(where),
    exit,
  ];
  if (depth <= 0) return choose.of(simple)();
  return choose.of([
    ...simple,
    () =>
      `if (${condition(where, 2)})
        ${block(where, depth - 1)}${choose.percent(40) ? ` else ${block(where, depth - 1)}` : ""}`,
    () => `${exit()} else ${block(where, depth - 1)}`,
    () => loop(where, depth - 1),
    () => loop(where, depth - 1),
    () => choice(where, depth - 1),
    () => sum(where, depth - 1),
    () => tally(where, depth - 1),
  ])();
}

export function statements(start: Where, depth: number, most: number): [string, Where] {
  let where = start;
  const lines: string[] = [];
  for (let count = 1 + start.choose.below(most); count > 0; count--) {
    const written = statement(where, depth);
    if (typeof written !== "string") where = written[1];
    lines.push(typeof written === "string" ? written : written[0]);
  }
  return [lines.join("\n"), where];
}

function block(where: Where, depth: number): string {
  return `{\n${statements(where, depth, 2)[0]}\n}`;
}
