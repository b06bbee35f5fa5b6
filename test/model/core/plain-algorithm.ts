// The paper's algorithm, written plainly and with no care for speed: an oracle for the tuned core.
import { parseCpuList } from "../../../model/basics/cpu-list.js";
import type { Interval, Params } from "../../../model/records/types.js";

const ratio = (count: number, divisor: number) =>
  Math.min(Number((BigInt(count) * 1_000_000n) / BigInt(divisor)), 2 ** 32 - 1);
const sum = (numbers: number[]) => numbers.reduce((total, number) => total + number, 0);

export function plainStep(
  params: Params,
  before: { window: number[]; intensive: number[] },
  interval: Interval,
) {
  const online = [...parseCpuList(interval.cpus).cpus];
  const duration = BigInt(interval.durationNs);
  const repaired = params.variant === "repaired";
  const tasks = interval.tasks
    .filter(({ asleep }) => !asleep)
    .filter(({ runtimeNs }) => runtimeNs > 0)
    .filter(({ runtimeNs }) => 100n * BigInt(runtimeNs) >= BigInt(params.minRuntimePercent) * duration)
    .map((task) => ({
      ...task,
      intensity: ratio(task.traffic, task.runtimeNs),
      cpus: task.allowed === undefined ? online : parseCpuList(task.allowed).cpus,
    }))
    .sort((a, b) => a.pid - b.pid);
  type Tracked = (typeof tasks)[number];
  const list = before.intensive.filter((cpu) => online.includes(cpu));
  const levelPpm = interval.traffic === 0 ? 0 : ratio(interval.bufferFull, interval.traffic);
  let raw = 0;
  while (raw < online.length && params.inclinationPpm * raw * raw + params.baselinePpm < levelPpm) raw++;
  const window = [...before.window, raw].slice(-params.window);
  const predicted = Math.min(Math.round(sum(window) / window.length), online.length);
  const average = Math.floor(sum(tasks.map(({ intensity }) => intensity)) / tasks.length) || 0;
  const actions: object[] = [];

  const on = (cpu: number) => tasks.filter((task) => task.cpu === cpu);
  const load = (cpu: number) => sum(on(cpu).map(({ intensity }) => intensity));
  const isMovable = (task: Tracked) =>
    on(task.cpu).length > 1 && online.some((cpu) => cpu !== task.cpu && task.cpus.includes(cpu));
  const highest = (among: Tracked[]) => among.filter(isMovable).sort((a, b) => b.intensity - a.intensity)[0];
  const lowest = (among: Tracked[]) => among.sort((a, b) => a.intensity - b.intensity)[0];
  const isPartner = (task: Tracked, other: Tracked) =>
    isMovable(other) &&
    other.intensity <= average &&
    other.cpus.includes(task.cpu) &&
    task.cpus.includes(other.cpu) &&
    100n * BigInt(Math.abs(other.runtimeNs - task.runtimeNs)) <=
      BigInt(params.utilTolerancePercent) * duration;
  function promote() {
    const [cpu] = online.filter((other) => !list.includes(other)).sort((a, b) => load(b) - load(a));
    list.push(cpu);
    actions.push({ op: "promote", cpu });
  }

  function play() {
    if (predicted < list.length) {
      const [cpu] = list.toSorted((a, b) => load(a) - load(b) || a - b);
      list.splice(list.indexOf(cpu), 1);
      actions.push({ op: "demote", cpu });
      return "demoted";
    }
    if (predicted === 0) return "no-contention";
    const top = highest(tasks.filter(({ cpu }) => !list.includes(cpu)));
    if (top === undefined) return "no-candidate";
    const source = top.cpu;
    const goesOn = repaired && list.length < predicted && top.intensity > average;
    if (top.intensity <= lowest(list.flatMap(on))?.intensity && !goesOn) return "already-gathered";
    if (list.length === 0) promote();
    for (let round = 0, foundNone = false; repaired || round < on(source).length; round++) {
      if (list.includes(source)) return "source-promoted";
      const task = highest(on(source));
      if (task === undefined || task.intensity <= average) return "source-drained";
      if (foundNone && repaired && list.length >= predicted) return "at-cap";
      if (foundNone) promote();
      if (list.includes(source)) return "source-promoted";
      const partner = list
        .map((cpu) => lowest(on(cpu).filter((other) => isPartner(task, other))))
        .find(Boolean);
      foundNone = partner === undefined;
      if (partner === undefined) continue;
      actions.push({ op: "swap", pid: task.pid, from: source, withPid: partner.pid, to: partner.cpu });
      [task.cpu, partner.cpu] = [partner.cpu, source];
    }
    return "out-of-rounds";
  }

  const stop = play();
  const markOf = ({ intensity }: Tracked) =>
    list.length === 0 ? "unmarked" : intensity > average ? "intensive" : "non-intensive";
  const marks = Object.fromEntries(tasks.map((task) => [task.pid, markOf(task)]));
  return { decision: { levelPpm, predicted, average, actions, intensive: list, stop }, window, marks };
}
