import { sum } from "../basics/statistics.js";
import { CACHE_LINE_BYTES, INTENSIVE_MBPS, SECOND } from "./constants.js";
import type { MemoryModel } from "./machines.js";
import type { PolicyName } from "./policies/policy.js";
import type { Process } from "./process.js";
import { meanBandwidthMBps, type PlannedTask, type Scenario } from "./scenario.js";
import { type SimulatedInterval, Simulation, type SimulationOptions } from "./simulation.js";

export interface TaskResult {
  readonly pid: number;
  readonly name: string;
  /** It never sleeps and asks for 2,000 MB/s or more: an M of the paper's Table 2. */
  readonly intensive: boolean;
  /** From its start to the end of its first run; null if that never finished. */
  readonly runtimeSeconds: number | null;
  /** Time taken for each second of solo work, up to its first end; null if it did no work. */
  readonly stretch: number | null;
  readonly cpuSeconds: number;
  /** From its start until it exited or was killed, or the run ended. */
  readonly aliveSeconds: number;
  /** How long all that it did would have taken alone. */
  readonly workSeconds: number;
}

export interface SimulationResult {
  readonly simulated: true;
  readonly scenario: string;
  readonly memory: MemoryModel;
  readonly policy: PolicyName;
  readonly seed: number;
  readonly seconds: number;
  /** Steps, summed over the nodes. */
  readonly intervals: number;
  readonly swaps: number;
  /** One-way moves, if the model declares them. */
  readonly moves?: number;
  /** Every move of a task to another CPU, whoever made it. A swap is two. */
  readonly migrations: number;
  /** The stock balancer's moves that the policy refused. */
  readonly vetoes: number;
  /** The most intensive CPUs at once. */
  readonly peakIntensive: number;
  /** Equation 1 over the whole run. */
  readonly level: number;
  readonly bandwidthMBps: number;
  /** Summed over the CPUs. */
  readonly idleSeconds: number;
  /** The least stretch of an intensive task over the greatest: 1 is even. Null with none. */
  readonly fairness: number | null;
  readonly tasks: readonly TaskResult[];
}

function isIntensive(task: PlannedTask): boolean {
  return task.bursts === undefined && meanBandwidthMBps(task) >= INTENSIVE_MBPS;
}

function taskResult(task: Process, now: number): TaskResult {
  const { at, workNs, finished } = task.firstEnd ?? { at: now, workNs: task.workNs, finished: false };
  const elapsed = at - (task.startedAt ?? at);
  return {
    pid: task.pid,
    name: task.plan.name,
    intensive: isIntensive(task.plan),
    runtimeSeconds: finished ? elapsed / SECOND : null,
    stretch: workNs > 0 ? elapsed / workNs : null,
    cpuSeconds: task.cpuNs / SECOND,
    aliveSeconds: task.startedAt === undefined ? 0 : ((task.endedAt ?? now) - task.startedAt) / SECOND,
    workSeconds: task.workNs / SECOND,
  };
}

export function resultOf(simulation: Simulation): SimulationResult {
  const { now, nodes, policy, seed, intervals, swaps, peakIntensive } = simulation;
  const tasks = simulation.tasks.map((task) => taskResult(task, now));
  const traffic = sum(nodes.map((node) => node.traffic));
  const stretches = tasks
    .flatMap(({ intensive, stretch }) => (intensive && stretch !== null ? [stretch] : []))
    .sort((a, b) => a - b);
  return {
    simulated: true,
    scenario: simulation.scenario.name,
    memory: simulation.scenario.memory ?? "paper",
    policy,
    seed,
    seconds: now / SECOND,
    intervals,
    swaps,
    ...(simulation.balancer.schema.ops.includes("move") && { moves: simulation.moves }),
    migrations: sum(simulation.tasks.map((task) => task.migrations)),
    vetoes: simulation.vetoes,
    peakIntensive,
    level: traffic === 0 ? 0 : sum(nodes.map((node) => node.bufferFull)) / traffic,
    bandwidthMBps: now === 0 ? 0 : (traffic * CACHE_LINE_BYTES * 1000) / now,
    idleSeconds: sum(simulation.queues.map((queue) => queue.idleNs)) / SECOND,
    fairness: stretches.length === 0 ? null : stretches[0] / stretches[stretches.length - 1],
    tasks,
  };
}

export interface SimulateOptions extends SimulationOptions {
  /** Called for each node as each interval ends. */
  readonly onInterval?: (step: SimulatedInterval) => void;
}

/** Runs a scenario to its end. */
export function simulate(scenario: Scenario, options: SimulateOptions = {}): SimulationResult {
  const simulation = new Simulation(scenario, options);
  for (const step of simulation.run()) options.onInterval?.(step);
  return resultOf(simulation);
}
