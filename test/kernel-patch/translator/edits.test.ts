// What people do to a copy of the model.
import { expect, test } from "vitest";
import { compileStrictly } from "./support/compile.js";
import { coreFiles, diagnosticsOf, type Files, program, translateFiles } from "./support/sources.js";

function edited(...edits: [file: string, pattern: RegExp, replacement: string][]): Files {
  const files = coreFiles();
  for (const [file, pattern, replacement] of edits) {
    expect(files[file]).toMatch(pattern);
    files[file] = files[file].replace(pattern, replacement);
  }
  return files;
}

test("a constant, a helper, a condition, a local, a field and a stop reason all reach the C", () => {
  const helper = `
const CROWDED = 2 * 8;

/** The mean length of the busy runqueues. */
function meanLength(step: Step): u32 {
  let tasks = 0;
  let busy = 0;
  for (const queue of step.interval.queues) {
    tasks += queue.taskCount;
    if (queue.taskCount) busy++;
  }
  return busy === 0 ? 0 : Math.floor(tasks / busy);
}
`;
  const condition = `
  const current = meanLength(step);
  step.state.longest = Math.max(step.state.longest, current);
  if (current > CROWDED) return Stop.Crowded;`;
  const translation = translateFiles(
    edited(
      ["contention.ts", /MAX_WINDOW = \w+/, "MAX_WINDOW = 32"],
      ["contention.ts", /interface State \{/, "$& longest: u32;"],
      ["paper/types.ts", /enum Stop \{[^}]*/, '$& Crowded = "crowded",'],
      ["paper/balance.ts", /function gatherTasks.*\{/, `$&${condition}`],
      ["paper/balance.ts", /$/, helper],
    ),
  );
  expect(translation.header).toMatch(/#define T_MAX_WINDOW\t+32\n/);
  expect(translation.header).toContain("struct t_state {\n\tu32 longest;");
  expect(translation.source).toContain("\treturn busy == 0 ? 0 : tasks / busy;");
  expect(translation.source).toContain("\tif (current_ > T_CROWDED)\n\t\treturn T_STOP_CROWDED;");
  compileStrictly(translation);
});

test("a copy saved with CRLF and a byte order mark gives the same C", () => {
  const files = program(
    "// One.\n\n/**\n * Two\n * lines.\n */\nexport function f(): void {\n  // Three.\n\n  return;\n}\n",
  );
  const saved = `\uFEFF${files["index.ts"].replaceAll("\n", "\r\n")}`;
  expect(translateFiles({ "index.ts": saved })).toEqual(translateFiles(files));
});

test("an item may still be compared strictly with null", () => {
  const code =
    "export function f(cells: Span<Cell, 2>): boolean { return cells.length > 0 && cells[0] !== null; }";
  expect(diagnosticsOf(program(`interface Cell { n: u8 } ${code}`))).toEqual([]);
});

test("a copy's subset.ts has no say", () => {
  const files = program("export function f(a: u8): u8 { return a; }");
  expect(translateFiles({ ...files, "subset.ts": "export type u8 = boolean;" })).toEqual(
    translateFiles(files),
  );
});

test.each([
  ["s.count++", "§;"],
  ["s.count -= a + 1", "§;"],
  ["s.total += s.count", "§;"],
  ["s.count * 2", "s.count = §;"],
  ["a - 200", "s.share = §;"],
  ["s.count * s.count", "s.total = §;"],
  ["s.count", "s.total = divide(s.total, §);"],
  ["s.count - a", "s.total = divide(§, 2);"],
  ["a + 1", "s.count = s.count >>> §;"],
  ["s.items[a]", "s.count = §;"],
  ["s.count / 3", "s.count = §;"],
  ["s.count /= 3", "§;"],
])("each piece of code that the refusal of `%s` offers mends it", (fault, statement) => {
  const using = (code: string) =>
    program(`interface S { count: u32; total: u53; share: Int<1, 50>; items: List<u8, 4> }
      export function f(s: S, a: u8): void { ${statement.replace("§", code)} }`);
  const [{ message }] = diagnosticsOf(using(fault));
  const offers = [...message.matchAll(/write `(.*?)`/g)].map(([, code]) => code);
  expect(offers.length).toBeGreaterThan(0);
  for (const offer of offers) expect(diagnosticsOf(using(offer)), offer).toEqual([]);
});
