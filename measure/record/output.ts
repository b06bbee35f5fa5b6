import type { TraceWriter } from "../../formats/trace/write.js";
import type { Cores } from "../../host/machine/cores.js";
import type { TaskFacts } from "../../host/machine/task.js";
import type { CpuFacts, Topology } from "../../host/machine/topology.js";
import { formatCpuList } from "../../model/basics/cpu-list.js";
import { printable } from "../../model/basics/safe-text.js";
import { MAX_TASKS } from "../../model/core/policy.js";
import type { Task } from "../../model/records/types.js";
import { checkInterval } from "../../model/records/validation.js";
import { SLEEPER_LISTED_MS } from "../../model/schema/catalogue.js";
import { SHIPPED_SCHEMA } from "../../model/schema/shipped.js";
import { labelOf } from "../event-name.js";
import { highestOfEachCore } from "../per-core.js";
import { awakeByRuntime } from "./awake.js";
import type { WantedCounters } from "./event-roles.js";
import { groupLoadsOf, queueInputsOf, taskInputsOf } from "./inputs.js";
import type { CpuSums, Page } from "./ledger.js";

export interface Recording {
  /** Lines of the trace: one for each interval and domain. */
  readonly intervals: number;
  readonly lost: number;
  readonly warnings: readonly string[];
  /** Why it ended early. The trace is whole up to there. */
  readonly failure?: Error;
}

/** What /proc and /sys say. Saved output of perf tells only of the CPUs. */
export interface Facts {
  readonly tasks?: ReadonlyMap<number, TaskFacts | undefined>;
  cpu(cpu: number, domain: readonly number[]): CpuFacts | undefined;
  /** The pids that have passed to another task since the interval before. */
  readonly reused?: ReadonlySet<number>;
  /** The share of the interval that a task waited for a CPU, where that is known. */
  readonly waited?: ReadonlyMap<number, number>;
}

/** A task that ran for less of an interval takes nothing of its cgroup's shares from the others. */
const BUSY_SHARE = 0.01;

/** The interval's tasks that MLB could move, on any CPU. */
function tasksOf(page: Page, durationNs: number, facts: Facts): Task[] {
  const busy = [...page.tasks].filter(([, { runtimeNs }]) => runtimeNs >= BUSY_SHARE * durationNs);
  const loads = groupLoadsOf(
    busy.flatMap(([pid]) => facts.tasks?.get(pid) ?? []).filter((task) => task.isBalanced),
  );
  return [...page.tasks].flatMap(([pid, { comm, cpu, runtimeNs, traffic }]): Task[] => {
    const known = facts.tasks?.get(pid);
    if (known?.isBalanced === false) return [];
    const inputs = known && taskInputsOf(pid, known, loads);
    const fresh = facts.reused?.has(pid) || undefined;
    return [{ pid, comm, cpu, runtimeNs, traffic, allowed: known?.allowed, ...inputs, fresh }];
  });
}

/** `tasks` are those that ran in one domain. */
function withAwakeShares(
  tasks: readonly Task[],
  durationNs: number,
  cpus: number,
  { waited }: Facts,
): Task[] {
  const estimate = awakeByRuntime({ tasks, durationNs }, cpus);
  return tasks.map((task) => {
    const waiting = waited?.get(task.pid);
    const awakePercent = Math.round(
      100 * (waiting === undefined ? estimate(task) : waiting + task.runtimeNs / durationNs),
    );
    return awakePercent < 100 ? { ...task, awakePercent } : task;
  });
}

/** Writes each closed interval as one line for each memory domain. */
export class IntervalOutput {
  #intervals = 0;
  #droppedTasks = 0;
  readonly #hasMoved = { traffic: false, full: false };
  /** The tasks that ran lately, as they were last listed. */
  readonly #recent = new Map<number, { readonly task: Task; readonly ranNs: number }>();

  constructor(
    readonly writer: Pick<TraceWriter, "interval">,
    readonly cores: Cores,
  ) {}

  write(page: Page, timeNs: number, durationNs: number, topology: Topology, facts: Facts): void {
    const ran = tasksOf(page, durationNs, facts);
    const sleepers = this.#sleepersBeside(ran, page, timeNs);
    for (const [domain, cpus] of topology) {
      const sum = (key: keyof CpuSums, over: readonly number[] = cpus): number =>
        over.reduce((total, cpu) => total + (page.cpus.get(cpu)?.[key] ?? 0), 0);
      const oneOfEachCore = highestOfEachCore(
        cpus,
        (cpu) => this.cores.coreOf(cpu) ?? cpu,
        (cpu) => sum("coreFull", [cpu]),
      );
      const [bufferFull, traffic] = [sum("bufferFull") + sum("coreFull", oneOfEachCore), sum("traffic")];
      const online = new Set(cpus);
      const [ranHere, sleptHere] = [ran, sleepers].map((some) => some.filter(({ cpu }) => online.has(cpu)));
      const tasks = this.#fitted(withAwakeShares(ranHere, durationNs, cpus.length, facts), sleptHere);
      const counts = { timeNs, durationNs, domain, cpus: formatCpuList(cpus), bufferFull, traffic };
      const queues = queueInputsOf(
        cpus,
        (cpu) => ({
          ...facts.cpu(cpu, cpus),
          traffic: sum("traffic", [cpu]),
          busyNs: sum("runtimeNs", [cpu]),
        }),
        tasks,
      );
      this.writer.interval(checkInterval({ ...counts, ...queues, tasks }, SHIPPED_SCHEMA));
      this.#intervals++;
      this.#hasMoved.traffic ||= traffic > 0;
      this.#hasMoved.full ||= bufferFull > 0;
    }
  }

  summary(counters: Pick<WantedCounters, "traffic" | "full">, lost: number): Recording {
    const warnings = (["traffic", "full"] as const)
      .filter((role) => counters[role].length > 0 && !this.#hasMoved[role])
      .map(
        (role) =>
          `${printable(labelOf(counters[role]))} is zero throughout: either it never happened, ` +
          "or the counter does not work here",
      );
    if (counters.full.length === 0) {
      warnings.push(
        "the trace has no buffer-full count: this policy does without one, but one that goes by the level " +
          "would find no contention in it; --full-event names one",
      );
    }
    if (lost > 0) {
      warnings.push(
        `perf lost ${lost} samples, because they came faster than they were read; ` +
          "their counts are in each interval's totals, but in no task's",
      );
    }
    if (this.#droppedTasks > 0)
      warnings.push(
        `an interval holds at most ${MAX_TASKS} tasks, ` +
          `so the ${this.#droppedTasks} that ran least were left out`,
      );
    return { intervals: this.#intervals, lost, warnings };
  }

  /** Only those that did not run are called asleep, since a policy that ignores sleepers is given all that did. */
  #sleepersBeside(ran: readonly Task[], { tasks, exits }: Page, timeNs: number): Task[] {
    for (const task of ran) this.#recent.set(task.pid, { task, ranNs: tasks.get(task.pid)?.ranNs ?? 0 });
    for (const [pid, { ranNs }] of this.#recent)
      if (exits.has(pid) || timeNs - ranNs > SLEEPER_LISTED_MS * 1e6) this.#recent.delete(pid);
    return [...this.#recent.values()]
      .filter(({ task }) => !tasks.has(task.pid))
      .map(({ task }) => ({
        ...task,
        runtimeNs: 0,
        traffic: 0,
        awakePercent: 0,
        asleep: true,
        fresh: undefined,
      }));
  }

  /** Sleepers get the room that is left. */
  #fitted(ran: Task[], sleepers: readonly Task[]): Task[] {
    if (ran.length > MAX_TASKS)
      this.#droppedTasks += ran.sort((a, b) => b.runtimeNs - a.runtimeNs).splice(MAX_TASKS).length;
    return [...ran, ...sleepers].slice(0, MAX_TASKS).sort((a, b) => a.pid - b.pid);
  }
}
