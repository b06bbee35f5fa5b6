import { join } from "node:path";
import { TraceWriter } from "../formats/trace/write.js";
import { withScratchDirectory } from "../host/files.js";
import { checkOutputs } from "../host/output-paths.js";
import { loadModel, type Model } from "../kernel-patch/model-copy/load.js";
import { InputError } from "../model/basics/errors.js";
import type { Platform } from "../model/contention/platforms.js";
import { compare } from "../model/simulator/compare.js";
import { SECOND } from "../model/simulator/constants.js";
import { isPaperMachine, type MachineName, type MemoryModel, memoryOf } from "../model/simulator/machines.js";
import { defineScenario, type Scenario, varyScenario } from "../model/simulator/scenario.js";
import type { ScenarioSpec } from "../model/simulator/scenario-schema.js";
import type { BackendName } from "../verify/differential/backends/backend.js";
import type { VerifyResult } from "../verify/differential/comparison/result.js";
import { History } from "./report/history.js";
import { replayReport, writeReport } from "./report/page.js";
import { SimulatedTimeline } from "./timelines/simulated-timeline.js";
import { changedPositions, type Moment, type Timeline } from "./timelines/timeline.js";
import { TraceTimeline } from "./timelines/trace-timeline.js";

/** How long a comparison runs on a machine from `emptyMachine`: five times the default window. */
const COMPARED_SECONDS = 400;

/** A machine with no tasks: a built-in one, or the E5-2690's CPUs on another platform's memory. */
export function emptyMachine(
  platform: Platform | MachineName,
  machine: ScenarioSpec["machine"] = {},
  memory?: MemoryModel,
): Scenario {
  const name = typeof platform === "string" ? platform : platform.name;
  const like = typeof platform === "string" ? platform : isPaperMachine(name) ? name : undefined;
  const spec: ScenarioSpec = {
    mlbScenario: 1,
    platform: like,
    memory,
    durationSeconds: COMPARED_SECONDS,
    tasks: [],
  };
  const ofPlatform = typeof platform === "string" ? {} : memoryOf(platform, memory ?? "paper");
  return defineScenario({ ...spec, machine: { ...ofPlatform, ...machine } }, name);
}

/** The state of a REPL: a model, and the simulation or trace that it is at work on. */
export class Explorer {
  timeline: Timeline;

  constructor(
    public model: Model,
    scenario: Scenario,
  ) {
    this.timeline = new SimulatedTimeline(scenario, "mlb", 1, model.core);
  }

  simulated(): SimulatedTimeline {
    if (this.timeline instanceof SimulatedTimeline) return this.timeline;
    throw new InputError(
      'a trace is a record, and cannot be changed or run; start with machine() or scenario("dynamic")',
    );
  }

  start(scenario: Scenario): void {
    this.timeline = new SimulatedTimeline(scenario, "mlb", 1, this.model.core);
  }

  async load(path: string): Promise<void> {
    this.timeline = await TraceTimeline.load(path, this.model.core);
  }

  /** Reads a model again and reruns the timeline. Returns the positions that it decides differently. */
  async reload(directory: string | undefined = this.model.directory): Promise<number[]> {
    if (directory === undefined)
      throw new InputError('this is the shipped model; copy it with mlb init DIR, then reload("DIR")');
    const model = await loadModel(directory);
    const before = this.timeline.moments();
    this.timeline.useCore(model.core);
    this.model = model;
    return changedPositions(before, this.timeline.moments());
  }

  /** The scenario as it has been edited, to run from its start with the present parameters. */
  scenarioToCompare(seconds?: number): Scenario {
    const { scenario, now } = this.simulated().simulation;
    if (scenario.tasks.length === 0) throw new InputError('there are no tasks yet; try add("lbm", 4)');
    const atLeastSoFar = scenario.durationSeconds && Math.max(scenario.durationSeconds, now / SECOND);
    return varyScenario(scenario, { durationSeconds: seconds ?? atLeastSoFar });
  }

  /** Returns how many intervals it wrote. */
  save(path: string): number {
    const moments = this.#moments();
    checkOutputs([path], [this.#tracePath()]);
    const writer = new TraceWriter(path, this.model.core);
    try {
      for (const { header, interval } of moments) {
        if (header !== undefined) writer.header(header);
        writer.interval(interval);
      }
      writer.commit();
    } finally {
      writer.discard();
    }
    return moments.length;
  }

  async check(backend: BackendName): Promise<VerifyResult> {
    const { verifyTraces } = await import("../verify/differential/verify.js");
    const result = await withScratchDirectory((scratch) => {
      const path = join(scratch, "repl.jsonl");
      this.save(path);
      return verifyTraces([path], backend, this.model);
    });
    // The file is gone, so its path would only mislead.
    const name = this.timeline.title;
    const sources = result.sources.map((source) => ({ ...source, name }));
    return {
      ...result,
      sources,
      finding: result.finding && { ...result.finding, source: name, line: undefined },
    };
  }

  report(path: string): void {
    const moments = this.#moments();
    const trace = this.#tracePath();
    checkOutputs([path], [trace]);
    const history = new History();
    for (const moment of moments) history.add(moment, moment.acted);
    if (trace !== undefined) {
      writeReport(path, replayReport(trace, moments[0].header, history));
      return;
    }
    const { now, seed } = this.simulated().simulation;
    const comparison = compare(this.scenarioToCompare(now / SECOND), {
      seed,
      seeds: 1,
      core: this.model.core,
    });
    writeReport(path, { title: `REPL: ${this.timeline.title}`, history, comparison });
  }

  #tracePath(): string | undefined {
    return this.timeline instanceof TraceTimeline ? this.timeline.path : undefined;
  }

  #moments(): readonly Moment[] {
    const moments = this.timeline.moments();
    if (moments.length === 0) throw new InputError("nothing has happened yet; step() first");
    return moments;
  }
}
