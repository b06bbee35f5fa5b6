// Streams a trace into sums: its CPUs, and a life for each task.
import { isDeepStrictEqual } from "node:util";
import type { TraceHeader } from "../../formats/trace/header.js";
import { readTrace } from "../../formats/trace/read.js";
import { inputName } from "../../host/input/decode.js";
import { isSteadyOther, standsForOthers } from "../../measure/watch/others.js";
import { InconclusiveError } from "../../model/basics/errors.js";
import type { Interval, Task } from "../../model/records/types.js";
import { namesOf, QUEUE_TRAITS } from "../../model/schema/catalogue.js";
import { naming } from "../compare/runs.js";
import { type Place, placesIn } from "./layout.js";
import { Life, type Step } from "./life.js";
import { megabytesPerSecond, sightingsIn } from "./sightings.js";
import { StepLengths } from "./step-lengths.js";

interface Domain {
  /** The text that its places were read from. */
  readonly layout: string;
  readonly places: ReadonlyMap<number, Place>;
  lastStep: number;
}

export class Recording {
  headers = 1;
  /** The sum of its steps. Any time between them is left out. */
  lengthNs = 0;
  steps = 0;
  /** Each CPU, as it was first seen. */
  readonly places = new Map<number, Place>();
  hasChangedCpus = false;
  /** Its tasks have an `awakePercent`. */
  hasAwakeShares = false;
  #listsSleepers = false;
  readonly lives: Life[] = [];
  /** The highest traffic of a node in an interval. */
  peakMBps = 0;
  /** What `mlb run` saw of other load: all its CPU time, that of tasks that never slept, and how long those lived. */
  readonly others = { runtimeNs: 0, steadyRuntimeNs: 0, steadyAliveNs: 0 };
  #step: Step | undefined;
  readonly #domains = new Map<number, Domain>();
  readonly #living = new Map<number, Life>();
  readonly #lengths = new StepLengths();

  constructor(readonly header: TraceHeader) {}

  /** The longest wait for a step. */
  get stepSeconds(): number {
    return this.#lengths.longestSeconds;
  }

  /** Whether it shows all the time that a task was awake, and not only in the intervals at whose end it was. */
  get showsAllWaking(): boolean {
    return this.hasAwakeShares && (this.#listsSleepers || this.header.source === "perf");
  }

  /** Where the traffic came from, which only the note of `mlb run` says. Declared traffic is as if alone. */
  get trafficOrigin(): {
    readonly isEstimated: boolean;
    readonly isDeclared: boolean;
    readonly words?: string;
  } {
    const { source, note = "" } = this.header;
    const words = source === "run" ? /; traffic is ([^;]*)/.exec(note)?.[1] : undefined;
    return {
      words,
      isEstimated: words?.includes("an estimate") ?? false,
      isDeclared: words?.startsWith("assumed,") ?? false,
    };
  }

  add(interval: Interval): void {
    const { source } = this.header;
    const domain = this.#domainOf(interval);
    const step =
      this.#step === undefined || domain.lastStep === this.#step.index
        ? this.#nextStep(interval)
        : this.#step;
    domain.lastStep = step.index;
    this.#lengths.ask(interval.decision?.nextStepMs);
    this.hasAwakeShares ||= interval.tasks.some(
      ({ pid, awakePercent }) => awakePercent !== undefined && !(source === "run" && standsForOthers(pid)),
    );
    this.peakMBps = Math.max(this.peakMBps, megabytesPerSecond(interval.traffic, interval.durationNs));
    const { isEstimated } = this.trafficOrigin;
    for (const sighting of sightingsIn(interval, domain.places, source, this.hasAwakeShares)) {
      const { pid, comm, fresh, asleep, runtimeNs } = sighting.task;
      if (source === "run" && standsForOthers(pid)) {
        this.#addOthers(sighting.task, step);
        continue;
      }
      this.#listsSleepers ||= asleep === true;
      // A sleeper tells nothing if it did not run, or if it is not known how long it was awake.
      if (asleep && (runtimeNs === 0 || !this.hasAwakeShares)) continue;
      let life = this.#living.get(pid);
      // Under another name it is another program.
      if (life === undefined || fresh === true || life.comm !== comm) {
        life = new Life(sighting, step);
        this.lives.push(life);
        this.#living.set(pid, life);
      }
      life.add(sighting, step, isEstimated);
    }
  }

  /** Its `runtimeNs` includes that of the command's sleepers, and its `awakePercent` does not. */
  #addOthers(task: Task, { durationNs }: Step): void {
    const [isSteady, awake] = [isSteadyOther(task), (task.awakePercent ?? 100) / 100];
    const runtimeNs = Math.min(task.runtimeNs, awake * (isSteady ? task.runtimeNs : durationNs));
    this.others.runtimeNs += runtimeNs;
    if (!isSteady) return;
    this.others.steadyRuntimeNs += runtimeNs;
    this.others.steadyAliveNs += awake * durationNs;
  }

  #nextStep({ durationNs }: Interval): Step {
    this.#step = { index: this.steps++, startNs: this.lengthNs, durationNs };
    this.lengthNs += durationNs;
    this.#lengths.add(durationNs);
    return this.#step;
  }

  #domainOf(interval: Interval): Domain {
    const { domain: number = 0, cpus, queues } = interval;
    const [known, layout] = [
      this.#domains.get(number),
      JSON.stringify([cpus, queues], ["cpu", ...namesOf(QUEUE_TRAITS)]),
    ];
    if (known?.layout === layout) return known;
    const places = new Map(placesIn(interval).map((place) => [place.cpu, place]));
    for (const [cpu, place] of places) if (!this.places.has(cpu)) this.places.set(cpu, place);
    if (known !== undefined && !isDeepStrictEqual(known.places, places)) this.hasChangedCpus = true;
    const domain = { layout, places, lastStep: known?.lastStep ?? -1 };
    this.#domains.set(number, domain);
    return domain;
  }
}

export async function readRecording(path: string): Promise<Recording> {
  let recording: Recording | undefined;
  for await (const records of readTrace(path)) {
    for (const record of records) {
      if (record.kind === "interval")
        naming(`${inputName(path)}:${record.line}`, () => recording?.add(record.interval));
      else if (recording === undefined) recording = new Recording(record.header);
      else recording.headers++;
    }
  }
  if (recording?.steps) return recording;
  throw new InconclusiveError(
    `${inputName(path)}: the trace has no intervals, so nothing was written; record for longer`,
  );
}
