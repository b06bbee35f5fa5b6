import { ScriptLineParser } from "../../formats/perf/script-line.js";
import type { TraceWriter } from "../../formats/trace/write.js";
import { splitLines } from "../../host/input/lines.js";
import type { CpuGroup } from "../../host/machine/cgroups.js";
import { Cores } from "../../host/machine/cores.js";
import { inspectTask, type TaskFacts } from "../../host/machine/task.js";
import { inspectCpu, readTopology } from "../../host/machine/topology.js";
import { InconclusiveError } from "../../model/basics/errors.js";
import { type Counters, spellingsOf } from "../choose-counters.js";
import { Waits } from "./awake.js";
import { EventRoles, type WantedCounters } from "./event-roles.js";
import { Ledger } from "./ledger.js";
import { IntervalOutput, type Recording } from "./output.js";
import { PerfPipeline, TIMER_NS } from "./pipeline.js";
import { SampleReader } from "./samples.js";

export interface Timing {
  readonly intervalNs: number;
  /** Infinity to go on to the end. */
  readonly limitNs: number;
}

export interface LiveOptions extends Timing {
  readonly signal?: AbortSignal;
  /** Called at the first sample. */
  onStart(): void;
}

/** How long an interval stays open for the sample that ends it on each CPU. */
const LATENESS_NS = 10 * TIMER_NS;
const STARTUP_MS = 30_000;

/** Records this machine until the limit or the signal. */
export async function recordLive(
  counters: Counters & WantedCounters,
  writer: Pick<TraceWriter, "interval">,
  options: LiveOptions,
): Promise<Recording> {
  const { intervalNs, limitNs, signal } = options;
  const topology = readTopology();
  const cpus = new Map([...topology.values()].flat().map((cpu) => [cpu, inspectCpu(cpu)]));
  const output = new IntervalOutput(writer, Cores.of(cpus.keys()));
  // Read when a task is first seen, since it may soon be gone, and again after each interval.
  let facts = new Map<number, TaskFacts | undefined>();
  let seen = new Set<number>();
  const groups = new Map<string, CpuGroup[]>();
  const waits = new Waits();
  const ledger = new Ledger(intervalNs, limitNs, (page, endNs, durationNs) => {
    const [before, pids] = [facts, [...new Set([...page.tasks.keys(), ...seen])]];
    groups.clear();
    facts = new Map(pids.map((pid) => [pid, inspectTask(pid, groups) ?? before.get(pid)]));
    seen = new Set();
    const reused = pids.filter(
      (pid) => before.get(pid) && before.get(pid)?.startTime !== facts.get(pid)?.startTime,
    );
    output.write(page, endNs, durationNs, topology, {
      tasks: facts,
      cpu: (cpu) => cpus.get(cpu),
      reused: new Set(reused),
      waited: waits.sharesOf(pids, durationNs),
    });
  });
  const [parser, samples] = [new ScriptLineParser(), new SampleReader(new EventRoles(counters), ledger)];

  const perf = new PerfPipeline(spellingsOf(counters));
  const finish = (): void => perf.finish();
  signal?.addEventListener("abort", finish);
  if (signal?.aborted) finish();
  const silence = setTimeout(finish, STARTUP_MS);
  try {
    let hasStarted = false;
    for await (const { lines } of splitLines(perf.text, "perf script")) {
      for (const text of lines) {
        const line = parser.parse(text);
        if (line === undefined) continue;
        samples.add(line);
        if (line.tid <= 0 || line.period === undefined || seen.has(line.tid)) continue;
        seen.add(line.tid);
        waits.follow(line.tid);
        if (!facts.has(line.tid)) facts.set(line.tid, inspectTask(line.tid, groups));
      }
      if (!hasStarted && samples.latestNs > 0) {
        hasStarted = true;
        clearTimeout(silence);
        options.onStart();
      }
      ledger.closeUpTo(samples.latestNs - LATENESS_NS);
      if (samples.latestNs - LATENESS_NS >= limitNs) finish();
    }
    const failure = await perf.failure();
    if (!hasStarted)
      throw (
        (!signal?.aborted && failure) ||
        new InconclusiveError("perf stopped before its first sample; nothing was written")
      );
    ledger.finish(samples.latestNs);
    const recording = output.summary(counters, samples.lost);
    // What was recorded before perf failed is still worth keeping.
    return { ...recording, failure };
  } finally {
    clearTimeout(silence);
    signal?.removeEventListener("abort", finish);
    await perf.close();
  }
}
