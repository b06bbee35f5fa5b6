// The format is described in templates/kernel/Documentation/scheduler/sched-mlb.rst.hbs.

import type { TraceHeader } from "../../formats/trace/header.js";
import { InputError } from "../../model/basics/errors.js";
import { type Fields, refuse, wholeNumber } from "../../model/basics/value-checks.js";
import { U32_MAX } from "../../model/core/subset.js";
import { fromCoreAction } from "../../model/records/core-conversion.js";
import { checkParams } from "../../model/records/params.js";
import { checkStates } from "../../model/records/states.js";
import type { Action, Interval, Params, Task } from "../../model/records/types.js";
import { checkInterval } from "../../model/records/validation.js";
import { namesOf, QUEUE_INPUTS, TASK_INPUTS } from "../../model/schema/catalogue.js";
import { keyOf, listsCpus, type Schema } from "../../model/schema/schema.js";
import { decisionIn, fieldsIn, inputsIn, paramsIn } from "./fields.js";
import { RecordLine } from "./line.js";

const RECORD_VERSION = 1;
/** No parameter can have this name. */
const REVISION_KEY = "policy-revision";

export interface RecordedStep {
  /** Present when the step does not follow from the one before. */
  readonly header?: Pick<TraceHeader, "params" | "state" | "revision">;
  readonly interval: Interval;
}

interface OpenStep {
  readonly interval: Omit<Interval, "tasks">;
  readonly queues: Fields[];
  readonly tasks: Task[];
  readonly actions: Action[];
}

interface ResumedNode {
  readonly domain: number;
  readonly taskMemory: Record<number, Fields>;
}

/** The lines whose keys are the model's own. */
const MODELS_WORDS = ["resume", "state", "memory"];

function paramsOf(line: RecordLine, schema: Schema): Params {
  const version = line.number("version");
  if (version !== RECORD_VERSION) {
    refuse("version", `the record is version ${version}, and this mlb reads version ${RECORD_VERSION}`);
  }
  return checkParams(paramsIn(line, schema), schema);
}

/** What a node has that the record gives no state for. */
function emptyListsOf(schema: Schema): Fields {
  return { ...(schema.hasEquations && { window: [] }), ...(listsCpus(schema) && { intensive: [] }) };
}

function taskOf(line: RecordLine): Task {
  return {
    pid: line.number("pid"),
    comm: line.text("comm"),
    cpu: line.number("cpu"),
    runtimeNs: line.number("runtime_ns"),
    traffic: line.number("traffic"),
    allowed: line.text("allowed"),
    ...inputsIn(line, namesOf(TASK_INPUTS)),
    ...(line.has("asleep") && { asleep: line.number("asleep") !== 0 }),
    ...(line.has("fresh") && { fresh: line.number("fresh") !== 0 }),
  };
}

function actionOf(line: RecordLine): Action {
  const op = line.text("op") as Action["op"];
  const ofTask = (key: string): number => (op === "swap" || op === "move" ? line.number(key) : 0);
  const withPid = op === "swap" ? line.number("with_pid") : 0;
  return fromCoreAction({
    op,
    cpu: line.number("cpu"),
    source: ofTask("source"),
    pid: ofTask("pid"),
    withPid,
  });
}

/** Turns the lines of the kernel's record into a trace's records. */
export class RecordParser {
  /** The steps that the kernel says it could not record. */
  lost = 0;
  /** The kernel's parameters, state and memory that the model does not declare. */
  readonly unread = new Set<string>();
  #lostBefore = 0;
  #lostInStream = 0;
  #lineNumber = 0;
  #params: Params | undefined;
  #revision: number | undefined;
  #resumed: Map<number, ResumedNode> | undefined;
  #step: OpenStep | undefined;
  #origin: bigint | undefined;

  /** `name` is for errors. */
  constructor(
    private readonly name: string,
    private readonly schema: Schema,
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
      const line = new RecordLine(text);
      const step = this.#take(line);
      if (MODELS_WORDS.includes(line.word)) for (const key of line.unread) this.unread.add(key);
      return step;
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
    else if (line.word === "memory") this.#addMemory(line);
    else if (line.word === "interval") this.#open(line);
    else if (line.word === "queue")
      this.#current(line).queues.push({ cpu: line.number("cpu"), ...inputsIn(line, namesOf(QUEUE_INPUTS)) });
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
    this.#params = paramsOf(line, this.schema);
    this.#revision = line.has(REVISION_KEY)
      ? wholeNumber(line.number(REVISION_KEY), REVISION_KEY, 1, U32_MAX)
      : undefined;
    this.#resumed = new Map();
    // The count starts again where two saved records were joined.
    if (line.number("lost") < this.#lostInStream) this.#lostBefore = this.lost;
    this.#lostInStream = line.number("lost");
    this.lost = this.#lostBefore + this.#lostInStream;
  }

  #resumedNode(line: RecordLine): ResumedNode {
    this.#expectNoStep(line);
    const nodes = this.#resumed ?? refuse(line.word, "no resume line comes before it");
    const domain = line.number("node");
    const node = nodes.get(domain) ?? { domain, ...emptyListsOf(this.schema), taskMemory: {} };
    nodes.set(domain, node);
    return node;
  }

  #addState(line: RecordLine, params: Params): void {
    const node = this.#resumedNode(line);
    const state = { ...fieldsIn(line, this.schema.state, (field) => keyOf(field, "name")) };
    // After the window has been shortened, the next step drops what is left out here.
    if (this.schema.hasEquations) state.window = line.numbers("window").slice(-params.window);
    if (listsCpus(this.schema)) state.intensive = line.numbers("intensive");
    Object.assign(node, state);
  }

  #addMemory(line: RecordLine): void {
    this.#resumedNode(line).taskMemory[line.number("pid")] = fieldsIn(
      line,
      this.schema.memory,
      ({ name }) => name,
    );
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
    this.#step = { interval, queues: [], tasks: [], actions: [] };
  }

  #close(line: RecordLine, params: Params): RecordedStep {
    const { interval, queues, tasks, actions } = this.#current(line);
    const decision = decisionIn(line, actions, this.schema);
    const header = this.#resumed && {
      ...(this.#revision && { revision: this.#revision }),
      params,
      state: checkStates([...this.#resumed.values()], params, this.schema),
    };
    const checked = checkInterval(
      { ...interval, ...(queues.length > 0 && { queues }), tasks, decision },
      this.schema,
    );
    this.#step = this.#resumed = undefined;
    return { header, interval: checked };
  }
}
