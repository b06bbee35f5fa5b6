// Edits that a kernel developer might make, to a copy of the model as the first release wrote it.
import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { packageFile } from "../../host/package-files.js";
import { scratchDirectory } from "./scratch.js";

/** The name of a patch in test/fixtures/edits, or a replacement in a file. */
export type Edit = string | [file: string, from: string | RegExp, to: string];

export const firstReleaseCopy = (...edits: Edit[]) => storedCopy("first-release-copy", "edits", edits);

/** A copy from the release that brought `fair`. Its patches are in test/fixtures/faults. */
export const secondReleaseCopy = (...edits: Edit[]) => storedCopy("second-release-copy", "faults", edits);

/** Distributed Intensity, in one file that owes nothing to the shipped model, with replacements in it. */
export function oneFileCopy(...edits: [from: string | RegExp, to: string][]) {
  const text = readFileSync(
    packageFile("test/fixtures/faults/distributed-intensity-with-stubs.ts.txt"),
    "utf8",
  );
  const whole: Edit = ["index.ts", /^[\s\S]*$/, text];
  return secondReleaseCopy(whole, ...edits.map((edit): Edit => ["index.ts", ...edit]));
}

function storedCopy(fixture: string, patches: string, edits: Edit[]) {
  const directory = scratchDirectory();
  cpSync(packageFile("test", "fixtures", fixture), directory, { recursive: true });
  for (const edit of edits) {
    if (typeof edit === "string") {
      const input = readFileSync(packageFile("test", "fixtures", patches, `${edit}.diff`));
      execFileSync("git", ["apply", "-C1"], { cwd: directory, input });
      continue;
    }
    const [file, from, to] = edit;
    const text = readFileSync(join(directory, file), "utf8");
    expect(text).toMatch(from);
    writeFileSync(join(directory, file), text.replace(from, to));
  }
  return directory;
}

/** Adds to the start of an interface. */
export const declare = (struct: string, text: string): Edit => [
  struct === "Move" ? "veto.ts" : "types.ts",
  `export interface ${struct} {`,
  `$&\n  ${text}`,
];

/** Adds to the end of the step. */
export const atEnd = (code: string): Edit => ["balance.ts", "  markTasks(step);", `  ${code}\n$&`];

export const TUNABLE: Edit[] = [
  "02-new-tunable",
  ["types.ts", "of the average. */", "of the average. @default 100 */"],
];

export const SAME_LLC: Edit[] = [
  declare("Runqueue", "readonly llcId: Cpu;"),
  [
    "balance.ts",
    "    const partner = findLowestPartner(",
    "    if (queueOf(step, state.intensive[index]).llcId !== queueOf(step, task.cpu).llcId) continue;\n$&",
  ],
];

/** A task that was swapped sits out the next four steps. */
export const COOLDOWN: Edit[] = [
  ["types.ts", "export interface Task {", "export interface TaskMemory {\n  cooldown: u32;\n}\n\n$&"],
  declare("Task", "readonly memory: TaskMemory;"),
  [
    "runqueues.ts",
    "  partner.swapped = true;",
    "$&\n  task.memory.cooldown = 5;\n  partner.memory.cooldown = 5;",
  ],
  ["tasks.ts", "  task.intensity = 0;", "$&\n  if (task.memory.cooldown > 0) task.memory.cooldown--;"],
  ["tasks.ts", "task.swapped || isSoleOwner", "task.swapped || task.memory.cooldown > 0 || isSoleOwner"],
];

/** An intensive task goes one way to the first intensive CPU, if that has fewer tasks. */
export const ONE_WAY: Edit[] = [
  "12-one-way-move",
  [
    "runqueues.ts",
    `  source.load -= task.intensity;
  source.taskCount--;
  destination.load += task.intensity;
  destination.taskCount++;`,
    `  source.load = checked(source.load - task.intensity, MAX_LOAD);
  source.taskCount = Math.max(source.taskCount - 1, 0);
  destination.load = checked(destination.load + task.intensity, MAX_LOAD);
  destination.taskCount = checked(destination.taskCount + 1, 65536);`,
  ],
  ["runqueues.ts", "step.decision.actions.push({", "append(step.decision.actions, {"],
  ["runqueues.ts", "withPid: 0 });", "withPid: 0 }, MAX_ACTIONS);"],
  ["balance.ts", "step.state.intensive[0]", "at(step.state.intensive, 0)"],
  ["balance.ts", "import { checked,", 'import { hasCpu } from "./cpu-set.js";\nimport { at, checked,'],
  [
    "balance.ts",
    "if (target.taskCount < source.taskCount) {",
    "if (target.taskCount < source.taskCount && (task.allowed.length === 0 || hasCpu(task.allowed, target.cpu))) {",
  ],
];

const SIDES = ["LlcId", "CoreId", "Capacity", "Weight"].flatMap((name) => [`from${name}`, `to${name}`]);

/** Every input, each kind of parameter, state and memory of every shape, a sort, and a veto with a budget. Most of it steers nothing. */
const THE_REST: Edit[] = [
  [
    "types.ts",
    "export interface State {",
    `export enum Mood {\n  Calm = "calm",\n  /** Of *all* moods, the \`least\` calm:: */\n  Restless = "restless",\n}\n
export interface Sample {\n  mood: Mood;\n  recent: List<Int<-9, 9>, 2>;\n  total: u53;\n}\n\n$&`,
  ],
  declare("State", "node: u32;\n  wasBusy: boolean;\n  samples: List<Sample, 3>;"),
  declare("TaskMemory", "smoothed: u32;\n  cpus: List<Cpu, 3>;"),
  declare("Params", "/** Keeps tasks in their cache. @default true */\n  readonly guardsCache: boolean;"),
  declare("Params", "/** Added to a count. @default -3 */\n  readonly bias: Int<-9, 9>;"),
  declare("Params", "/** Far beyond 32 bits. @default 5_000_000_000 */\n  readonly patienceNs: u53;"),
  declare("Params", "/** .. note:: a _link_ | @default Mood.Calm */\n  readonly mood: Mood;"),
  declare(
    "Task",
    "readonly weight: u32;\n  readonly tgid: u32;\n  readonly runnablePercent: u32;\n  readonly awakePercent: u32;",
  ),
  declare(
    "Runqueue",
    "readonly coreId: Cpu;\n  readonly capacity: Int<1, 1024>;\n  readonly traffic: u53;\n  readonly busyNs: u53;",
  ),
  declare(
    "Move",
    ["weight", "tgid", "runnablePercent", ...SIDES].map((name) => `readonly ${name}: u32;`).join("\n  "),
  ),
  declare("Move", "readonly nice: s32;"),
  ["veto.ts", "import type { u32 }", "import type { s32, u32 }"],
  [
    "veto.ts",
    "  // Section 5.1: an idle",
    "  if (move.nice > 10 || move.fromWeight > move.toWeight + 2 * move.weight) return false;\n" +
      "  for (let rest = move.tgid; rest > 1; rest = Math.floor(rest / 2)) if (rest === 77) return false;\n" +
      "  if (move.fromLlcId === move.toLlcId && move.fromCoreId === move.toCoreId) return false;\n$&",
  ],
  [
    "balance.ts",
    "    if (queueOf(step, state.intensive[index]).llcId",
    "    if (step.params.guardsCache && queueOf(step, state.intensive[index]).llcId",
  ],
  ["balance.ts", "import { at, checked,", "import { append, at, checked, divide, removeAt,"],
  ["balance.ts", "  type Params,", "  Op,\n$&"],
  ["balance.ts", "function isRepaired", "const STRIDES = [3, 7];\n\n$&"],
  atEnd(`for (const queue of interval.queues) {
    for (const task of queue.tasks) {
      const memory = task.memory;
      memory.smoothed = checked(divide(3 * memory.smoothed + task.intensity, 4), U32_MAX);
      if (memory.cpus.length === 3) removeAt(memory.cpus, 0);
      append(memory.cpus, queue.coreId, 3);
      // So that a replay which lacks a memory, or an input, shows in the decision.
      const mixed = memory.smoothed + at(memory.cpus, 0) + task.weight + task.tgid + queue.capacity;
      state.node = (state.node + mixed) % 1000;
    }
  }
  if (state.samples.length < 3) {
    append(state.samples, { mood: params.mood, recent: [], total: params.patienceNs }, 3);
    append(at(state.samples, state.samples.length - 1).recent, params.bias, 2);
  }
  // At these two settings, every task is sent to the next CPU, whether it may go there or not.
  for (let index = 0; params.bias === 9 && params.patienceNs === 12345 && index < cpuCount; index++) {
    const next = at(interval.queues, index + 1 < cpuCount ? index + 1 : 0).cpu;
    for (const task of at(interval.queues, index).tasks) {
      if (decision.actions.length >= 1000) break;
      const cpu = task.nice === 19 ? 8191 : next;
      append(decision.actions, { op: Op.Move, cpu, source: task.cpu, pid: task.pid, withPid: 0 }, 40960);
    }
  }
  const ranked = interval.queues.flatMap((queue) => queue.tasks).sort((a, b) => b.intensity - a.intensity);
  const middle = Math.round(((ranked[ranked.length >> 1]?.pid ?? 0) - 500) / STRIDES[cpuCount & 1]);
  state.node = (state.node + Math.abs(middle)) % 1000;
  const first = at(state.samples, 0);
  const extra = (state.wasBusy ? 1 : 0) + (first.total % 7) + at(first.recent, 0) + 9;
  decision.levelPpm = Math.min(decision.levelPpm + state.node + extra, U32_MAX);
  state.wasBusy = decision.actions.length > 0;`),
];

export const EVERYTHING: Edit[] = [
  ...[...TUNABLE, "03-new-variant", "10-nice-weight", "36-max-window"],
  ...[...ONE_WAY, ...SAME_LLC, ...COOLDOWN, ...THE_REST],
];

/** A model that goes wrong in the way that its parameter `mistake` says. */
export const MISTAKES: Edit[] = [
  ...COOLDOWN,
  [
    "types.ts",
    "export interface Params {",
    `export enum Mistake {
  None = "none",
  Loop = "loop",
  Overrun = "overrun",
  Actions = "actions",
  Veto = "veto",
}

$&
  /** @default none */
  readonly mistake: Mistake;`,
  ],
  declare("State", "levels: List<u32, 4>;"),
  ["types.ts", 'NonIntensive = "non-intensive",', '$&\n  Cursed = "cursed",'],
  ["types.ts", "readonly cpu: Cpu;\n  /** Who won", "cpu: Cpu;\n  /** Who won"],
  ["balance.ts", "  type Params,", "  Mark,\n  Mistake,\n  Op,\n$&"],
  [
    "veto.ts",
    "  if (move.mark === Mark.Unmarked)",
    "  while (move.mark === Mark.Cursed) continue; // VETO\n$&",
  ],
  [
    "balance.ts",
    "  markTasks(step);",
    `$&
  while (params.mistake === Mistake.Loop) queueOf(step, 0).intensive = true; // LOOP
  if (params.mistake === Mistake.Overrun) state.levels.push(decision.levelPpm); // OVERRUN
  if (params.mistake === Mistake.Veto)
    for (const queue of interval.queues) for (const task of queue.tasks) task.mark = Mark.Cursed;
  const one = interval.queues[0]?.tasks[0];
  const other = interval.queues[1]?.tasks[0];
  if (params.mistake === Mistake.Actions && one && other) {
    const [op, pid, withPid] = [Op.Swap, one.pid, other.pid];
    decision.actions.push({ op, source: 0, cpu: 8191, pid, withPid });
    decision.actions.push({ op, source: 0, cpu: 0, pid, withPid: pid });
    decision.actions.push({ op, source: 0, cpu: 1, pid, withPid: 4000000 });
    decision.actions.push({ op, source: 1, cpu: 0, pid, withPid });
    // Only the first of these two is sound.
    decision.actions.push({ op, source: 0, cpu: 1, pid, withPid });
    decision.actions.push({ op, source: 0, cpu: 1, pid, withPid });
    for (const queue of interval.queues) queue.cpu = 8191;
  }`,
  ],
];

/** Where a copy has some text, such as `tasks.ts:23`. */
export function placeOf(directory: string, file: string, text: string) {
  const lines = readFileSync(join(directory, file), "utf8").split("\n");
  expect(lines.filter((line) => line.includes(text))).toHaveLength(1);
  return `${file}:${lines.findIndex((line) => line.includes(text)) + 1}`;
}
