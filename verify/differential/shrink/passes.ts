// Each pass offers simpler cases than the one that it is given. Every one is a valid trace.
import { defaultsOf } from "../../../model/records/params.js";
import { withStoredDefaults } from "../../../model/records/stored.js";
import { keyOf, listsCpus, type Schema } from "../../../model/schema/schema.js";
import { isZero, ownField, zeroOf } from "../../../model/schema/values.js";
import type { Case, CaseInterval, CaseTask } from "./case.js";

type Pass = (example: Case, schema: Schema) => Iterable<Case>;

/** Up to this many tasks, the passes that try each task or each pair are worth their time. */
const FEW_TASKS = 32;

/** A longer list that cannot lose a sixteenth probably fails for its length. */
const LONG_LIST = 256;

/** The list without a half, then without a quarter, and so on down to single items. */
function* withoutChunks<Item>(items: readonly Item[], smallest = 1): Generator<Item[]> {
  for (let size = items.length; size >= smallest; size = size === 1 ? 0 : Math.ceil(size / 2)) {
    for (let start = 0; start < items.length; start += size) yield items.toSpliced(start, size);
  }
}

function mapIntervals(example: Case, change: (interval: CaseInterval) => Partial<CaseInterval>): Case {
  return {
    ...example,
    intervals: example.intervals.map((interval) => ({ ...interval, ...change(interval) })),
  };
}

function mapTasks(example: Case, change: (task: CaseTask) => Partial<CaseTask>): Case {
  return mapIntervals(example, ({ tasks }) => ({
    tasks: tasks.map((task) => ({ ...task, ...change(task) })),
  }));
}

function ascending(numbers: Iterable<number>): number[] {
  return [...new Set(numbers)].sort((a, b) => a - b);
}

function tasksOf(example: Case): CaseTask[] {
  return example.intervals.flatMap(({ tasks }) => tasks);
}

function pidsOf(example: Case): number[] {
  return [...new Set(tasksOf(example).map(({ pid }) => pid))];
}

function keepTasks(example: Case, pids: readonly number[]): Case {
  const kept = new Set(pids);
  return mapIntervals(example, ({ tasks }) => ({ tasks: tasks.filter(({ pid }) => kept.has(pid)) }));
}

function* dropIntervals(example: Case): Generator<Case> {
  for (const intervals of withoutChunks(example.intervals))
    if (intervals.length > 0) yield { ...example, intervals };
}

function* dropTasks(example: Case): Generator<Case> {
  for (const pids of withoutChunks(pidsOf(example))) yield keepTasks(example, pids);
}

/** One task from either side of the average leaves the average where it was. */
function* dropPairsOfTasks(example: Case): Generator<Case> {
  const pids = pidsOf(example);
  if (pids.length > FEW_TASKS) return;
  for (let first = 0; first < pids.length; first++) {
    for (let second = first + 1; second < pids.length; second++)
      yield keepTasks(example, pids.toSpliced(second, 1).toSpliced(first, 1));
  }
}

function* dropCpus(example: Case): Generator<Case> {
  for (const rest of withoutChunks(ascending(example.intervals.flatMap(({ cpus }) => cpus)))) {
    const kept = new Set(rest);
    const smaller = mapIntervals(example, ({ cpus, queues, tasks }) => ({
      cpus: cpus.filter((cpu) => kept.has(cpu)),
      queues: queues?.filter(({ cpu }) => kept.has(cpu)),
      tasks: tasks.filter(({ cpu }) => kept.has(cpu)),
    }));
    if (smaller.intervals.every(({ cpus }) => cpus.length > 0)) yield smaller;
  }
}

/** A list loses items, and anything else becomes zero. */
function* dropState(example: Case, schema: Schema): Generator<Case> {
  const { state } = example;
  for (const field of schema.state) {
    const [key, zero] = [keyOf(field, "name"), zeroOf(field.type)];
    const value = ownField(state, key);
    const simpler = Array.isArray(value)
      ? withoutChunks(value, value.length > LONG_LIST ? value.length / 16 : 1)
      : value === zero || value === undefined
        ? []
        : [zero];
    for (const each of simpler) yield { ...example, state: { ...state, [key]: each } };
  }
  for (const memories of withoutChunks(Object.entries(state.taskMemory ?? {})))
    yield { ...example, state: { ...state, taskMemory: Object.fromEntries(memories) } };
}

/** Each field goes back to zero: in every task's memory, and then in one at a time. */
function* dropMemoryFields(example: Case, schema: Schema): Generator<Case> {
  const { state } = example;
  const memories = Object.entries(state.taskMemory ?? {});
  if (memories.length > FEW_TASKS) return;
  for (const { name, type } of schema.memory) {
    for (const kept of withoutChunks(memories.filter(([, memory]) => !isZero(memory[name], type)))) {
      const simpler = memories.map((entry) =>
        kept.includes(entry) ? entry : [entry[0], { ...entry[1], [name]: zeroOf(type) }],
      );
      yield { ...example, state: { ...state, taskMemory: Object.fromEntries(simpler) } };
    }
  }
}

function* wakeSleepers(example: Case): Generator<Case> {
  for (const rest of withoutChunks(tasksOf(example).filter(({ asleep }) => asleep))) {
    const kept = new Set(rest);
    yield mapTasks(example, (task) => (kept.has(task) ? {} : { asleep: undefined }));
  }
}

/** Each input goes back to the flat machine's: everywhere, and then for fewer and fewer. */
function* dropInputs(example: Case, { inputs }: Schema): Generator<Case> {
  for (const name of inputs.task) {
    for (const rest of withoutChunks(tasksOf(example).filter((task) => task[name] !== undefined))) {
      const kept = new Set(rest);
      yield mapTasks(example, (task) => (kept.has(task) ? {} : { [name]: undefined }));
    }
  }
  const queues = example.intervals.flatMap((interval) => interval.queues ?? []);
  for (const name of inputs.queue) {
    for (const rest of withoutChunks(queues.filter((queue) => queue[name] !== undefined))) {
      const kept = new Set(rest);
      yield mapIntervals(example, (interval) => ({
        queues: interval.queues
          ?.map((queue) => (kept.has(queue) ? queue : { ...queue, [name]: undefined }))
          .filter((queue) => inputs.queue.some((input) => queue[input] !== undefined)),
      }));
    }
  }
}

function* dropAffinities(example: Case): Generator<Case> {
  const confined = tasksOf(example).filter(({ allowed }) => allowed !== undefined);
  for (const rest of withoutChunks(confined)) {
    const kept = new Set(rest);
    yield mapTasks(example, (task) => (kept.has(task) ? {} : { allowed: undefined }));
  }
  if (confined.length > FEW_TASKS) return;
  for (const one of confined) {
    for (const allowed of withoutChunks(one.allowed ?? []))
      if (allowed.length > 0) yield mapTasks(example, (task) => (task === one ? { allowed } : {}));
  }
}

/** Keeps the order, on which ties depend. */
function* renumberTasks(example: Case): Generator<Case> {
  const pids = new Map(ascending(pidsOf(example)).map((pid, index) => [pid, index + 1]));
  if ([...pids].every(([from, to]) => from === to)) return;
  const { state } = example;
  const memories = Object.entries(state.taskMemory ?? {}).flatMap(([pid, memory]) =>
    pids.has(Number(pid)) ? [[pids.get(Number(pid)), memory]] : [],
  );
  yield {
    ...mapTasks(example, ({ pid }) => ({ pid: pids.get(pid) })),
    state: state.taskMemory ? { ...state, taskMemory: Object.fromEntries(memories) } : state,
  };
}

function* renumberCpus(example: Case, schema: Schema): Generator<Case> {
  const { state } = example;
  const listed = listsCpus(schema) ? state.intensive : undefined;
  const lists = [
    ...example.intervals.map(({ cpus }) => cpus),
    ...tasksOf(example).map(({ allowed }) => allowed),
  ];
  const cpus = ascending([...new Set([listed, ...lists])].flatMap((list) => list ?? []));
  if (cpus.at(-1) === cpus.length - 1) return;
  const ranks = new Map(cpus.map((cpu, index) => [cpu, index]));
  const rank = (cpu: number): number => ranks.get(cpu) ?? cpu;
  const moved = mapTasks(example, ({ cpu, allowed }) => ({ cpu: rank(cpu), allowed: allowed?.map(rank) }));
  const renamed = mapIntervals(moved, (interval) => ({
    cpus: interval.cpus.map(rank),
    queues: interval.queues?.map((queue) => ({ ...queue, cpu: rank(queue.cpu) })),
  }));
  yield { ...renamed, state: listed ? { ...state, intensive: listed.map(rank) } : state };
}

function* defaultParams(example: Case, schema: Schema): Generator<Case> {
  for (const [name, value] of Object.entries(defaultsOf(withStoredDefaults(schema)))) {
    const params = { ...example.params, [name]: value };
    const isNew = Reflect.get(example.params, name) !== value;
    const holdsWindow = !schema.hasEquations || example.state.window.length <= params.window;
    if (isNew && holdsWindow) yield { ...example, params };
  }
}

/** Zero, if `min` allows it, and the number with its later digits cleared. */
function rounder(value: number, min: number): number[] {
  const digits = `${value}`;
  const cut = [1, 3].map((kept) => Number(digits.slice(0, kept).padEnd(digits.length, "0")));
  return ascending([0, ...cut]).filter((candidate) => candidate >= min && candidate < value);
}

function* roundNumbers(example: Case, schema: Schema): Generator<Case> {
  if (tasksOf(example).length > FEW_TASKS) return;
  for (const { name, type, default: usual } of schema.params) {
    if (type.kind !== "integer" || usual !== undefined) continue;
    for (const value of rounder(Number(ownField(example.params, name)), type.min))
      yield { ...example, params: { ...example.params, [name]: value } };
  }
  for (const one of example.intervals) {
    for (const name of ["durationNs", "bufferFull", "traffic"] as const) {
      for (const value of rounder(one[name], name === "durationNs" ? 1 : 0))
        yield mapIntervals(example, (interval) => (interval === one ? { [name]: value } : {}));
    }
  }
  for (const one of example.intervals.flatMap(({ queues }) => queues ?? [])) {
    for (const name of ["traffic", "busyNs"] as const) {
      for (const value of rounder(one[name] ?? 0, 0))
        yield mapIntervals(example, ({ queues }) => ({
          queues: queues?.map((queue) => (queue === one ? { ...queue, [name]: value } : queue)),
        }));
    }
  }
  for (const one of tasksOf(example)) {
    for (const name of ["runtimeNs", "traffic"] as const) {
      for (const value of rounder(one[name], 0))
        yield mapTasks(example, (task) => (task === one ? { [name]: value } : {}));
    }
  }
}

/** What removes the most comes first. */
export const PASSES: readonly Pass[] = [
  dropIntervals,
  dropTasks,
  dropCpus,
  dropState,
  dropAffinities,
  dropInputs,
  wakeSleepers,
  dropMemoryFields,
  dropPairsOfTasks,
  renumberTasks,
  renumberCpus,
  defaultParams,
  roundNumbers,
];
