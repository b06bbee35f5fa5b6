// The run behind `mlb live --scenario`.
import { CACHE_LINE_BYTES, INTENSIVE_MBPS, STREAM_MBPS } from "../../model/simulator/constants.js";
import { type Gathering, LIVE_INTERVAL_MS } from "./gathering.js";
import type { Machine, Process } from "./machine.js";
import { setParams } from "./params.js";
import type { Recording } from "./recording.js";
import type { GuestTask, ScenarioPlan } from "./scenario-plan.js";
import { type Observations, Watch } from "./watch.js";

/** Long enough for the kernel's load averages to reach the tasks' weights. */
const WARM_UP_MS = 300;

export interface ScenarioRun extends Omit<Gathering, "intervals"> {
  readonly plan: ScenarioPlan;
  readonly isMlbOn: boolean;
}

type Running = Process & GuestTask;

/** Each stays on its first CPU, and makes no traffic, until `release`. */
async function spawnAll(machine: Machine, tasks: readonly GuestTask[]): Promise<Running[]> {
  const running: Running[] = [];
  for (const task of tasks) {
    const pid = await machine.spawnNamed(task.name, task.cpu);
    running.push({ ...task, pid, kind: task.bandwidthMBps >= INTENSIVE_MBPS ? "intensive" : "compute" });
  }
  for (const task of running.filter(({ nice }) => nice !== 0)) await machine.renice(task, task.nice);
  await machine.sleep(WARM_UP_MS);
  return running;
}

async function release(machine: Machine, running: readonly Running[]): Promise<void> {
  // 1 MB/s is a byte a microsecond.
  for (const { pid, bandwidthMBps } of running)
    await machine.setTraffic(pid, bandwidthMBps / CACHE_LINE_BYTES, bandwidthMBps / STREAM_MBPS);
  for (const allowed of new Set(running.map((task) => task.allowed))) {
    const alike = running.filter((task) => task.allowed === allowed);
    await machine.bind(alike, allowed);
  }
}

export async function runScenario(
  machine: Machine,
  recording: Recording,
  { schema, constants, settings, plan, isMlbOn }: ScenarioRun,
): Promise<Observations> {
  await machine.loadPmu(constants);
  await setParams(machine, schema, settings);
  const running = await spawnAll(machine, plan.tasks);
  await machine.set({ interval_ms: plan.intervalMs, enabled: Number(isMlbOn) });
  await release(machine, running);

  const watch = await Watch.start(machine, recording, running);
  const seconds = await recording.during(plan.seconds, watch.look);
  await watch.look([]);
  const tasks = watch.last.map(({ pid, cpu, cpuTime }, index) => {
    const cpuSeconds = (cpuTime - watch.first[index].cpuTime) / 100;
    return { pid, name: running[index].name, cpuSeconds, cpu };
  });
  const observed = { ...(await watch.placement(schema)), gatheredShare: watch.gatheredShare() };
  if (!isMlbOn) return { ...observed, trafficError: 0, seconds, tasks };

  await machine.set({ interval_ms: LIVE_INTERVAL_MS });
  const counted = running.filter(({ bandwidthMBps }) => bandwidthMBps >= CACHE_LINE_BYTES);
  const trafficError = await watch.trafficError(counted, 2 * plan.topology.nodes);
  return { ...observed, trafficError, seconds, tasks };
}
