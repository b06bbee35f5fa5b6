import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { loadModel } from "../../../kernel-patch/model-copy/load.js";
import { mlb } from "../../support/cli.js";
import { atEnd, COOLDOWN, declare, firstReleaseCopy } from "../../support/policies.js";
import { ALGORITHM_CASES } from "../../support/scratch.js";

/** Each remark, with the line of source that it points at. */
function remarksIn(text: string) {
  return [...text.matchAll(/^(?:warning: )?(\/.*\.ts):(\d+):\d+: (.*)$/gm)].map(([, file, line, message]) => [
    readFileSync(file, "utf8").split("\n")[Number(line) - 1].trim(),
    message,
  ]);
}

async function refusalOf(...edits) {
  const { code, stderr } = await mlb("replay", ALGORITHM_CASES, "--model", firstReleaseCopy(...edits));
  expect(code).toBe(2);
  return remarksIn(stderr);
}

const warningsOf = async (...edits) =>
  remarksIn((await loadModel(firstReleaseCopy(...edits))).warnings.join("\n"));

const MISTAKES = [
  [
    "Task",
    "readonly priority: u32;",
    /no.* input Task.priority.*on Task, nice, weight, tgid, runnablePercent, awakePercent; on Runqueue, llcId/,
  ],
  ["Task", "readonly toString: u32;", /nothing supplies an input Task.toString/],
  ["Task", "readonly nice: u32;", /Task.nice may be -20 to 19.*write Int<-20, 19>/],
  ["Runqueue", "readonly nice: Int<-20, 19>;", /nothing supplies an input Runqueue.nice/],
  ["Interval", "readonly watts: u32;", /nothing supplies an input Interval.watts/],
  ["Move", "readonly fromHeat: u32;", /nothing supplies an input Move.fromHeat.*fromLlcId/],
  ["Params", "readonly bare: Int<1, 9>;", /Params.bare needs a default.*@default 9/],
  ["Params", "/** @default 10 */ readonly high: Int<1, 9>;", /@default of Params.high: .*1 to 9.*10/],
  ["Params", "/** @default maybe */ readonly flag: boolean;", /@default of Params.flag: .*maybe/],
  ["Params", "/** @default other */ readonly second: Variant;", /@default of Params.second: .*repaired/],
  ["Params", "/** @default 1 */ readonly intervalMs: u32;", /the kernel has its own interval_ms/],
  ["Params", "/** @default 1 */ loose: u32;", /Params.loose must be readonly/],
  ["Params", "readonly many: List<u32, 2>;", /Params.many must be an integer, a boolean or an enum/],
  ["State", "positive: Int<1, 9>;", /State.positive starts out zeroed, so its type must allow 0/],
] as const;

test("every problem with a copy's interface is reported at once, each at its line", async () => {
  const remarks = await refusalOf(...MISTAKES.map(([struct, line]) => declare(struct, line)));
  expect(remarks).toHaveLength(MISTAKES.length);
  for (const [, line, message] of MISTAKES)
    expect(remarks).toContainEqual([line, expect.stringMatching(message)]);
});

test("an action that the kernel lacks, and a memory that it cannot keep, are refused", async () => {
  const memory = "export interface Kept {\n  last: Runqueue;\n  past: List<u32, 300>;\n}\n\n$&";
  const remarks = await refusalOf(
    ["types.ts", '  Swap = "swap",', '$&\n  Freeze = "freeze",'],
    ["types.ts", "export interface Task {", memory],
    declare("Task", "readonly memory: Kept;"),
  );
  expect(Object.fromEntries(remarks)).toEqual({
    'Freeze = "freeze",': expect.stringContaining("cannot carry out Op.Freeze"),
    "last: Runqueue;": expect.stringContaining("outlives its step"),
    "export interface Kept {": expect.stringContaining("holds up to 301 values, and a task may keep 256"),
  });
});

test("the interface comes before the code's other problems", async () => {
  const remarks = await refusalOf(
    ["contention.ts", "return 0;", "return 0.5;"],
    declare("Task", "readonly priority: u32;"),
  );
  expect(remarks.map(([line]) => line)).toEqual(["readonly priority: u32;", expect.stringContaining("0.5")]);
});

test("neither the first release's model nor today's gets a warning", async () => {
  expect(await warningsOf()).toEqual([]);
  expect((await loadModel("model/core")).warnings).toEqual([]);
});

test("fields that do not persist get a warning with the way to keep them, and the copy runs", async () => {
  const copy = firstReleaseCopy("04-task-cooldown", "33-average-ewma");
  const { code, stderr } = await mlb("replay", ALGORITHM_CASES, "--model", copy);
  expect(code).not.toBe(2);
  expect(remarksIn(stderr)).toEqual([
    [
      expect.stringContaining("3 * decision.average"),
      expect.stringMatching(/^Decision.average is read before .* keep a copy in State/),
    ],
    [
      "if (task.cooldown > 0) task.cooldown--;",
      expect.stringMatching(/^Task.cooldown is read before .* `readonly memory: TaskMemory`/),
    ],
  ]);
});

test("a read gets a warning unless a write may come before it", async () => {
  const fields = ["written", "maybe", "late", "bumped", "never"];
  const warnings = await warningsOf(
    declare("Decision", fields.map((name) => `${name}: u32;`).join("\n  ")),
    declare("Task", "nice: Int<-20, 19>;"),
    declare("State", "kept: u32;\n  forgotten: u32;"),
    ["tasks.ts", "  task.intensity = 0;", "$&\n  if (task.nice < 0) task.intensity = 1;"],
    atEnd(`decision.written = 1;
  if (decision.raw > 1) decision.maybe = 1;
  decision.topPid = Math.max(decision.written, decision.maybe);
  decision.topPid = decision.late;
  decision.late = 1;
  if (decision.raw > 2) decision.bumped = Math.min(decision.bumped + 1, 9);
  decision.topPid = decision.never;
  state.kept = Math.max(state.kept, state.forgotten);`),
  );
  expect(warnings).toEqual([
    ["decision.topPid = decision.late;", expect.stringMatching(/^Decision.late is read before/)],
    [expect.stringContaining("bumped + 1"), expect.stringMatching(/^Decision.bumped is read before/)],
    ["decision.topPid = decision.never;", expect.stringMatching(/^nothing writes Decision.never/)],
    [expect.stringContaining("state.forgotten"), expect.stringMatching(/^nothing writes State.forgotten/)],
    [expect.stringContaining("task.nice < 0"), expect.stringMatching(/^nothing writes Task.nice.*readonly/)],
  ]);
});

test("a task that is kept in State gets a warning, and is refused once it leads to a memory", async () => {
  const line = "seen: List<Seen, 1>;";
  const edits = [
    ["types.ts", "export interface State {", "export interface Seen {\n  readonly task: Task;\n}\n\n$&"],
    declare("State", line),
  ];
  expect(await warningsOf(...edits)).toEqual([[line, expect.stringContaining("points into one step")]]);
  expect(await refusalOf(...edits, ...COOLDOWN)).toEqual([[line, expect.stringContaining("outlives")]]);
});
