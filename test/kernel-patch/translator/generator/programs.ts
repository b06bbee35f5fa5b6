import fc from "fast-check";
import type { Trial } from "../support/both-sides.js";
import { program } from "../support/sources.js";
import { type Bounds, Choices, typeText } from "./choices.js";
import { EVERYDAY, PRELUDE } from "./everyday.js";
import { integer, type Scope, within } from "./expressions.js";
import { cellLiteral, statements, type Where } from "./statements.js";

/** Names that C or the kernel has taken, and names that collide in snake case. */
const AWKWARD_NAMES = [
  "current",
  "min",
  "int",
  "i",
  "fooBar",
  "foo_bar",
  "FooBar",
  "u32_",
  "linux",
  "_x",
  "$",
  "static_",
  "abs",
  "register",
];

type Types = Scope["types"] & Record<"x" | "y", Bounds>;

function declareTypes(types: Types): string {
  const [a, b, numbers, table, x, y] = [types.a, types.b, types.numbers, types.table, types.x, types.y].map(
    typeText,
  );
  return `interface Cell { a: ${a}; b: ${b}; flag: boolean }
interface World {
  cells: List<Cell, 4>; readonly view: Span<Cell, 3>; readonly one: Cell; readonly other: Cell;
    readonly maybe: Cell | null;
  numbers: List<${numbers}, 6>; readonly table: Span<${table}, 4>; x: ${x}; y: ${y};
}`;
}

/** Its cells are often one and the same, by different paths. */
function inputs(choose: Choices, types: Types, parameter: Bounds): unknown[] {
  const some = <Item>(most: number, make: () => Item) => Array.from({ length: choose.below(most + 1) }, make);
  const newCell = () => ({ a: choose.value(types.a), b: choose.value(types.b), flag: choose.percent(50) });
  const [cells, view] = [some(4, newCell), some(3, newCell)];
  const pool = [newCell(), ...cells.slice(-1), ...view.slice(1, 2)];
  const world = {
    cells,
    view,
    one: choose.of(pool),
    other: choose.of(pool),
    maybe: choose.of([null, ...pool]),
    numbers: some(6, () => choose.value(types.numbers)),
    table: some(4, () => choose.value(types.table)),
    x: choose.value(types.x),
    y: choose.value(types.y),
  };
  return [world, choose.of(pool), choose.value(parameter)];
}

function writeFunction(
  scope: Scope,
  { name, parameter, returns, isPure }: Scope["functions"][number],
): string {
  const integers = [{ text: "p", ...parameter, writable: true }, ...scope.integers];
  let where: Where = { ...scope, integers, returns, isPure, inLoop: false };
  const local = scope.choose.percent(30) ? `const own: Cell = ${cellLiteral(where)};\n` : "";
  if (local) where = { ...where, cells: [...where.cells, "own"] };
  const [body, end] = statements(where, 2, 4);
  return `function ${name}(w: World, c: Cell, p: ${typeText(parameter)}): ${typeText(returns)}
    {\n${local}${body}\nreturn ${within(end, integer(end, 3), returns).text};\n}`;
}

function generate(choose: Choices, chooseInput: Choices, daring: number, erring: number): Trial {
  const types = {
    a: choose.type(),
    b: choose.type(),
    numbers: choose.type(),
    table: choose.type(),
    x: choose.type(),
    y: choose.type(),
  };
  const names = [...AWKWARD_NAMES];
  let serial = 0;
  const scope: Omit<Scope, "functions"> = {
    choose,
    types,
    dares: () => choose.percent(daring),
    errs: () => choose.percent(erring),
    everyday: EVERYDAY,
    newName: () =>
      names.length > 0 && choose.percent(30)
        ? names.splice(choose.below(names.length), 1)[0]
        : `v${serial++}`,
    cells: ["c", "w.one", "w.other"],
    integers: [
      { text: "w.x", ...types.x, writable: true },
      { text: "w.y", ...types.y, writable: true },
      { text: "w.numbers.length", min: 0, max: 6, writable: false },
    ],
  };
  const helpers = Array.from({ length: choose.below(3) }, (_, index) => ({
    name: `f${index}`,
    isPure: choose.percent(50),
  }));
  const functions = [...helpers, { name: "run", isPure: false }].map((one) => ({
    ...one,
    parameter: choose.type(),
    returns: choose.type(),
  }));
  const texts = functions.map((one, index) =>
    writeFunction({ ...scope, functions: functions.slice(0, index) }, one),
  );
  const callsOf = ({ parameter }: { parameter: Bounds }) =>
    Array.from({ length: 6 }, () => inputs(chooseInput, types, parameter));
  return {
    files: program([declareTypes(types), PRELUDE, ...texts.map((text) => `export ${text}`)].join("\n")),
    calls: Object.fromEntries(functions.map((one) => [one.name, callsOf(one)])),
    // So small that loops which end draw on it too.
    budget: erring > 0 ? 256 : undefined,
  };
}

const tape = fc.noBias(fc.array(fc.nat(65535), { minLength: 1500, maxLength: 1500 }));

/**
 * Programs with their inputs. `daring` is the percentage of precautions that they leave out, and `erring`
 * that of the chances that they take to make a false claim or an endless loop.
 */
export function trials(daring: number, erring = 0): fc.Arbitrary<Trial> {
  return fc
    .tuple(tape, tape)
    .map(([forProgram, forInputs]) =>
      generate(new Choices(forProgram), new Choices(forInputs), daring, erring),
    );
}
