// Holds the two counters to loads whose traffic is known.
import { isGuest } from "../../host/machine/guest.js";
import { readSystemFile } from "../../host/machine/system-file.js";
import { inspectTask } from "../../host/machine/task.js";
import { readTopology } from "../../host/machine/topology.js";
import type { Core } from "../../model/balancer/shipped-core.js";
import { parseCpuList } from "../../model/basics/cpu-list.js";
import { type CounterRequest, type Counters, chooseCounters, describeCounters } from "../choose-counters.js";
import { labelOf, overlapWarnings } from "../event-name.js";
import { PARAMETERS } from "../kernel-record/status.js";
import { checkCountable } from "../run-perf.js";
import { type Judgement, judge } from "./judge.js";
import { measureLoads } from "./measure.js";

export interface ControlRequest extends CounterRequest {
  readonly core: Core;
  tell(message: string): void;
}

export interface CounterCheck extends Judgement {
  readonly platform?: string;
  readonly trafficEvent: string;
  readonly fullEvent: string;
  readonly guest: boolean;
}

/** What bears on any counting here. It comes before the first event is opened, since it may explain a failure. */
export function machineNotes(): string[] {
  const guest =
    "note: this is a guest. If it has a virtual PMU, every read of a counter traps to the hypervisor, " +
    "and MLB reads at every context switch, so it costs more here than on bare metal.";
  const on =
    "note: MLB is on, and holds two counters of each CPU. If perf's are multiplexed or not counted, " +
    `switch it off for now: echo 0 >${PARAMETERS}/enabled`;
  return [isGuest() ? guest : [], readSystemFile(`${PARAMETERS}/state`) === "on" ? on : []].flat();
}

export async function runControls(
  counters: Counters,
  cpu: number,
  { core, tell }: ControlRequest,
): Promise<Judgement> {
  tell(`Checking the counters with loads of known traffic on CPU ${cpu}: ${describeCounters(counters)}.`);
  const warnings = new Set<string>();
  const readings = await measureLoads(counters, cpu, warnings);
  for (const warning of [...warnings].slice(0, 4)) tell(`warning: ${warning}`);
  return judge(readings, counters, core);
}

/** The last, since the first takes more of the interrupts. */
export function quietCpu(): number {
  const own = inspectTask(process.pid)?.allowed;
  const online = [...readTopology().values()].flat();
  const allowed = own === undefined ? online : parseCpuList(own).cpus;
  return allowed.findLast((cpu) => online.includes(cpu)) ?? allowed[0];
}

/** `mlb doctor --counters`. */
export async function checkCounters(request: ControlRequest): Promise<CounterCheck> {
  const counters = chooseCounters(request);
  for (const warning of [request.trafficEvent, request.fullEvent].flatMap(overlapWarnings))
    request.tell(`warning: ${warning}`);
  for (const note of machineNotes()) request.tell(note);
  for (const { spelling, label } of [...counters.traffic, ...counters.full])
    await checkCountable(spelling, label);
  return {
    ...(await runControls(counters, quietCpu(), request)),
    platform: counters.platform?.name,
    trafficEvent: labelOf(counters.traffic),
    fullEvent: labelOf(counters.full),
    guest: isGuest(),
  };
}
