// Machines written as text, and steps of fair on them. "Lq Lq" is two CPUs, each with an lbm and a quiet task, and "-" is an idle CPU.
import { Balancer } from "../../../model/index.js";
import { migrationsOf } from "../../../model/records/actions.js";

export const SECOND = 1e9;
/** Cache lines a millisecond. */
export const INTENSITIES = { S: 145_000, L: 100_000, G: 45_700, X: 37_800, q: 350 };
const UNCALIBRATED = { inclinationPpm: 1, baselinePpm: 2 ** 32 - 1 };

export const times = (count: number, word: string) => Array(count).fill(word).join(" ");

export const fair = (params = {}) => new Balancer({ ...UNCALIBRATED, variant: "fair", ...params });

/** Pids count from 1. */
function tasksOf(layout: string) {
  const cpus = layout.split(" ").map((word) => (word === "-" ? [] : [...word]));
  return cpus
    .flatMap((letters, cpu) => letters.map((comm) => ({ comm, cpu })))
    .map((task, index) => ({ pid: index + 1, ...task }));
}

/** `each` and `queue` give what differs of a task and a CPU, and `speed` scales a task's traffic. */
export function intervalOf(layout: string, options = {}, seated = tasksOf(layout)) {
  const {
    cache = Infinity,
    core = 1,
    each = () => ({}),
    queue = () => ({}),
    speed = () => 1,
    durationNs = 4 * SECOND,
    ...more
  } = options;
  const queues = layout
    .split(" ")
    .map((_, cpu) => ({ cpu, llcId: cpu - (cpu % cache), coreId: cpu - (cpu % core), ...queue(cpu) }));
  const tasks = seated.map((task) => {
    const runtimeNs = Math.floor(durationNs / seated.filter(({ cpu }) => cpu === task.cpu).length);
    const whole = { ...task, runtimeNs, ...each(task) };
    return {
      ...whole,
      traffic: Math.round((speed(task, seated) * INTENSITIES[task.comm] * whole.runtimeNs) / 1e6),
    };
  });
  const traffic = tasks.reduce((sum, task) => sum + task.traffic, 0);
  return { durationNs, cpus: `0-${queues.length - 1}`, bufferFull: traffic, traffic, queues, tasks, ...more };
}

/** Steps at the times that fair asks for. `kernel` may change where the tasks are after each. */
export function play(
  layout: string,
  count: number,
  { kernel = (tasks) => tasks, ...options } = {},
  params = {},
) {
  const balancer = fair(params);
  let [seated, durationNs, timeNs] = [tasksOf(layout), 4 * SECOND, 0];
  return Array.from({ length: count }, (_, index) => {
    const interval = intervalOf(layout, { ...options, durationNs }, seated);
    const outcome = balancer.stepInDetail(interval);
    const moved = new Map(outcome.decision.actions.flatMap(migrationsOf).map(({ pid, to }) => [pid, to]));
    const placed = seated.map((task) => ({ ...task, cpu: moved.get(task.pid) ?? task.cpu }));
    const wordOf = ({ cpu }) =>
      placed
        .filter((task) => task.cpu === cpu)
        .map(({ comm }) => comm)
        .sort()
        .join("") || "-";
    seated = kernel(placed, seated, index);
    timeNs += durationNs;
    durationNs = Math.min(outcome.decision.nextStepMs ?? 4000, 4000) * 1e6;
    const marks = outcome.tasks.map(({ mark }) => mark);
    return {
      ...outcome.decision,
      interval,
      outcome,
      moved,
      marks,
      seconds: timeNs / SECOND,
      after: interval.queues.map(wordOf).join(" "),
    };
  });
}

export const step = (layout: string, options = {}, params = {}) => play(layout, 1, options, params)[0];

/** The streams among each `size` tasks or idle CPUs. */
export const perCache = (after: string, size: number, letter = "S") =>
  after
    .replaceAll(" ", "")
    .match(new RegExp(`.{${size}}`, "g"))
    .map((cache) => cache.split(letter).length - 1);
