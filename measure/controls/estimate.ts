// Holds the estimate to the loads whose traffic is known.
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { buildProgram } from "../../host/build-program.js";
import { ProcessTree } from "../../host/machine/process-tree.js";
import { cacheSizes } from "../../host/machine/topology.js";
import { start } from "../../host/run.js";
import { formatTable } from "../../host/text-layout.js";
import { InconclusiveError } from "../../model/basics/errors.js";
import { estimatedTraffic } from "../traffic/estimated.js";
import type { TrafficSource } from "../traffic/source.js";
import { CACHE_LINE_BYTES } from "../traffic-unit.js";
import { ThreadWatch } from "../watch/threads.js";
import { quietCpu } from "./controls.js";
import { LEAST, LOADS, type Load, type LoadName, STRAY_SHARE } from "./loads.js";
import { residentSizes } from "./resident.js";

export interface EstimatedLoad {
  readonly name: LoadName;
  readonly trueGbps: number;
  readonly estimatedGbps: number;
  /** A pointer chase is `unseen`: it has no stream, which is all that the estimate looks for. */
  readonly verdict: "ok" | "unseen" | "too low" | "too high";
}

export interface EstimateCheck {
  readonly result: "passed" | "failed" | "inconclusive";
  readonly loads: readonly EstimatedLoad[];
  /** Why it is inconclusive. */
  readonly reason?: string;
}

const LOOK_MS = 30;
const CHECKED: readonly LoadName[] = ["read", "write", "cached", "chase", "l2-read", "l3-read"];

/** The estimate is the one that `mlb run` would have at the end of the load. */
async function estimateLoad(
  { name, level, title }: Load,
  source: TrafficSource,
): Promise<Omit<EstimatedLoad, "verdict">> {
  const cpu = quietCpu();
  const bytes = level ? residentSizes(level, cacheSizes(cpu)).slice(0, 1) : [];
  const args = [name, cpu, "-", "-", ...bytes].map(String);
  const child = start(await buildProgram("control"), args, { stdio: ["ignore", "pipe", "ignore"] });
  await once(child, "spawn");
  const printed = child.stdout && text(child.stdout);
  const tree = new ProcessTree(child.pid as number);
  const [watch, meter] = [new ThreadWatch(tree), source.open()];
  let estimatedGbps = 0;
  try {
    for (let lookedMs = performance.now(); tree.isRootAlive; ) {
      await sleep(LOOK_MS);
      const [sinceMs, nowMs] = [lookedMs, performance.now()];
      lookedMs = nowMs;
      const [activity] = watch.look((nowMs - sinceMs) * 1e6);
      if (!activity?.runtimeNs) continue;
      const lines = (await meter.measure([activity])).get(activity.thread)?.traffic ?? 0;
      estimatedGbps = (lines * CACHE_LINE_BYTES) / activity.runtimeNs;
    }
  } finally {
    watch.close();
    await meter.close();
  }
  const [lines, ns] = ((await printed) ?? "").split(" ").map(Number);
  if (!(ns > 0)) throw new InconclusiveError(`the load of ${title} did not finish`);
  return { name, trueGbps: (lines * CACHE_LINE_BYTES) / ns, estimatedGbps };
}

export function judgeEstimates(readings: readonly Omit<EstimatedLoad, "verdict">[]): EstimateCheck {
  const stray = STRAY_SHARE * (readings.find(({ name }) => name === "read")?.trueGbps ?? 0);
  const loads = readings.map((reading): EstimatedLoad => {
    const { name, trueGbps, estimatedGbps } = reading;
    const most = LOADS.find((load) => load.name === name)?.most ?? 0;
    if (estimatedGbps > Math.max(most * trueGbps, stray)) return { ...reading, verdict: "too high" };
    if (estimatedGbps >= LEAST * trueGbps) return { ...reading, verdict: "ok" };
    return { ...reading, verdict: name === "chase" ? "unseen" : "too low" };
  });
  return { result: loads.some(({ verdict }) => verdict.startsWith("too")) ? "failed" : "passed", loads };
}

export async function checkEstimate(): Promise<EstimateCheck> {
  try {
    const source = await estimatedTraffic();
    const readings: Omit<EstimatedLoad, "verdict">[] = [];
    for (const load of LOADS.filter(({ name }) => CHECKED.includes(name)))
      readings.push(await estimateLoad(load, source));
    return judgeEstimates(readings);
  } catch (error) {
    if (!(error instanceof InconclusiveError)) throw error;
    return { result: "inconclusive", loads: [], reason: error.message };
  }
}

export function formatEstimateCheck({ result, loads, reason }: EstimateCheck): string {
  const subject = "The estimate, which mlb run uses without counters,";
  if (result === "inconclusive") return `${subject} could not be checked: ${reason}.`;
  const rows = loads.map(({ name, trueGbps, estimatedGbps, verdict }) => [
    LOADS.find((load) => load.name === name)?.title ?? name,
    trueGbps.toFixed(1),
    estimatedGbps.toFixed(1),
    verdict,
  ]);
  const table = formatTable([["load", "true GB/s", "estimated GB/s", "verdict"], ...rows]);
  return `${table}\n\n${subject} ${result === "passed" ? "passes. It sees only streams." : "FAILS."}`;
}
