// The format is described in templates/kernel/Documentation/scheduler/sched-mlb.rst.hbs.

import { InputError } from "../../../model/basics/errors.js";
import { refuse } from "../../../model/basics/value-checks.js";
import { checkParams } from "../../../model/records/params.js";
import type { Action, DomainState, Interval, Params, Task } from "../../../model/records/types.js";
import { checkInterval, checkStates } from "../../../model/records/validation.js";
import type { TraceHeader } from "../../formats/trace/header.js";
import { RecordLine } from "./line.js";

const RECORD_VERSION = 1;

export interface RecordedStep {
  /** Present when the step does not follow from the one before. */
  readonly header?: Pick<TraceHeader, "params" | "state">;
  readonly interval: Interval;
}

interface OpenStep {
  readonly interval: Omit<Interval, "tasks">;
  readonly tasks: Task[];
  readonly actions: Action[];
}

function paramsOf(line: RecordLine): Params {
  const version = line.number("version");
  if (version !== RECORD_VERSION) {
    refuse("version", `the record is version ${version}, and this mlb reads version ${RECORD_VERSION}`);
  }
  return checkParams({
    inclinationPpm: line.number("inclination_ppm"),
    baselinePpm: line.number("baseline_ppm"),
    window: line.number("window"),
    utilTolerancePercent: line.number("util_tolerance_percent"),
    minRuntimePercent: line.number("min_runtime_percent"),
    variant: line.text("variant"),
  });
}

function taskOf(line: RecordLine): Task {
  return {
    pid: line.number("pid"),
    comm: line.text("comm"),
    cpu: line.number("cpu"),
    runtimeNs: line.number("runtime_ns"),
    traffic: line.number("traffic"),
    allowed: line.text("allowed"),
  };
}

function actionOf(line: RecordLine): Action {
  const [op, cpu] = [line.text("op") as Action["op"], line.number("cpu")];
  if (op !== "swap") return { op, cpu };
  return {
    op,
    pid: line.number("pid"),
    from: line.number("source"),
    withPid: line.number("with_pid"),
    to: cpu,
  };
}

/** Turns the lines of the kernel's record into a trace's records. */
export class RecordParser {
  /** The steps that the kernel says it could not record. */
  lost = 0;
  #lostBefore = 0;
  #lostInStream = 0;
  #lineNumber = 0;
  #params: Params | undefined;
  #resumedState: DomainState[] | undefined;
  #step: OpenStep | undefined;
  #origin: bigint | undefined;

  /** `name` is for errors, and `stops` are the reasons that the model knows. */
  constructor(
    private readonly name: string,
    private readonly stops: readonly string[],
  ) {}

  get hasResumed(): boolean {
    return this.#params !== undefined;
  }

  get isInsideStep(): boolean {
    return this.#step !== undefined;
  }

  /** Takes the next line, and returns the step that it completes. */
  push(text: string): RecordedStep | undefined {
    this.#lineNumber++;
    try {
      return this.#take(new RecordLine(text));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`${this.name}:${this.#lineNumber}: ${error.message}`);
    }
  }

  #take(line: RecordLine): RecordedStep | undefined {
    if (line.word === "") return undefined;
    if (line.word === "resume") this.#resume(line);
    else if (this.#params === undefined)
      refuse("resume", "not the kernel's record, which starts with that word");
    else if (line.word === "state") this.#addState(line, this.#params);
    else if (line.word === "interval") this.#open(line);
    else if (line.word === "task") this.#current(line).tasks.push(taskOf(line));
    else if (line.word === "action") this.#current(line).actions.push(actionOf(line));
    else if (line.word === "decision") return this.#close(line, this.#params);
    return undefined;
  }

  #expectNoStep(line: RecordLine): void {
    if (this.#step !== undefined) refuse(line.word, "the step before it has no decision");
  }

  #current(line: RecordLine): OpenStep {
    return this.#step ?? refuse(line.word, "no interval line comes before it");
  }

  #resume(line: RecordLine): void {
    this.#expectNoStep(line);
    this.#params = paramsOf(line);
    this.#resumedState = [];
    // The count starts again where two saved records were joined.
    if (line.number("lost") < this.#lostInStream) this.#lostBefore = this.lost;
    this.#lostInStream = line.number("lost");
    this.lost = this.#lostBefore + this.#lostInStream;
  }

  #addState(line: RecordLine, params: Params): void {
    this.#expectNoStep(line);
    const states = this.#resumedState ?? refuse("state", "no resume line comes before it");
    // After the window has been shortened, the next step drops what is left out here.
    const window = line.numbers("window").slice(-params.window);
    states.push({ domain: line.number("node"), window, intensive: line.numbers("intensive") });
  }

  #open(line: RecordLine): void {
    this.#expectNoStep(line);
    const end = line.bigNumber("time_ns");
    if (this.#origin === undefined || end < this.#origin) this.#origin = end - line.bigNumber("duration_ns");
    const interval = {
      timeNs: Number(end - this.#origin),
      durationNs: line.number("duration_ns"),
      domain: line.number("node"),
      cpus: line.text("cpus"),
      bufferFull: line.number("buffer_full"),
      traffic: line.number("traffic"),
    };
    this.#step = { interval, tasks: [], actions: [] };
  }

  #close(line: RecordLine, params: Params): RecordedStep {
    const { interval, tasks, actions } = this.#current(line);
    const decision = {
      levelPpm: line.number("level_ppm"),
      predicted: line.number("predicted"),
      average: line.number("average"),
      actions,
      intensive: line.numbers("intensive"),
      stop: line.text("stop"),
    };
    const header = this.#resumedState && { params, state: checkStates(this.#resumedState, params) };
    const checked = checkInterval({ ...interval, tasks, decision }, this.stops);
    this.#step = this.#resumedState = undefined;
    return { header, interval: checked };
  }
}
