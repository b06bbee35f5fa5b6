// `mlb run`: places a command that it starts, or a process that is running.
import { TraceWriter } from "../formats/trace/write.js";
import { buildProgram } from "../host/build-program.js";
import { SIGNALS } from "../host/cleanup.js";
import { ProcessTree } from "../host/machine/process-tree.js";
import { inspectTask } from "../host/machine/task.js";
import { NoTrafficSource } from "../measure/traffic/choose.js";
import { describeFailure, InputError, messageOf } from "../model/basics/errors.js";
import { inheritedFiles } from "./inherited-files.js";
import { type Ending, launch } from "./launch.js";
import { Placer } from "./placer.js";
import { type Plan, planRun, type RunRequest } from "./plan.js";
import { summaryOf } from "./summary.js";

export interface RunOptions extends RunRequest {
  readonly trace?: string;
  /** Gets the summary, and a failure as soon as it happens. */
  tell(lines: readonly string[]): void;
}

/** The trace is opened first, so that a bad path is refused before anything starts. */
function openTrace(plan: Plan, { trace }: RunOptions): TraceWriter | undefined {
  const writer = trace === undefined ? undefined : new TraceWriter(trace, plan.core);
  writer?.header(plan.header);
  return writer;
}

/** Never rejects: a failure ends the placing alone, and is returned. */
async function placeUntil(
  signal: AbortSignal,
  root: number,
  plan: Plan,
  trace: TraceWriter | undefined,
): Promise<{ summary: string[]; failure?: unknown }> {
  const placer = new Placer(plan, trace && ((interval) => trace.interval(interval)));
  let failure: unknown;
  const keep = (error: unknown): void => {
    failure ??= error;
  };
  await (async () => placer.place(new ProcessTree(root), signal))().catch(keep);
  await (async () => trace?.commit())().catch(keep);
  const hasNews = failure === undefined || placer.tally.steps > 0;
  return { summary: hasNews ? summaryOf(placer.tally, plan) : [], failure };
}

/** Once the command has started, nothing that befalls mlb changes how it ends. */
export async function runCommand(words: readonly string[], options: RunOptions): Promise<Ending> {
  const { tell } = options;
  const files = inheritedFiles();
  const launcher = await buildProgram("launch");
  const plan = await planRun(options).catch((error) => {
    if (error instanceof NoTrafficSource && options.trace === undefined) return error;
    throw error;
  });
  const trace = plan instanceof NoTrafficSource ? undefined : openTrace(plan, options);
  if (plan instanceof NoTrafficSource) tell([`Nothing will move, since ${plan.message}.`]);
  const { root, ending, release } = await launch(launcher, words, files);
  try {
    if (plan instanceof NoTrafficSource) return await ending;
    const ended = new AbortController();
    void ending.then(() => ended.abort());
    const { summary, failure } = await placeUntil(ended.signal, root, plan, trace);
    if (failure !== undefined)
      tell([
        `Stopped placing: ${failure instanceof RangeError ? describeFailure(failure) : messageOf(failure)}`,
      ]);
    if ((await ending).notStarted === undefined) tell(summary);
    return await ending;
  } finally {
    release();
  }
}

function checkProcess(pid: number, { dryRun }: RunOptions): void {
  const refuse = (cause: string): never => {
    throw new InputError(`--pid ${pid}: ${cause}`);
  };
  const { tgid } = inspectTask(pid) ?? refuse("no such process");
  if (tgid !== pid) refuse(`that is a thread; its process is ${tgid}`);
  if (!new ProcessTree(pid).isRootAlive) refuse("the process has ended");
  try {
    if (!dryRun) process.kill(pid, 0);
  } catch {
    refuse("the process belongs to another user");
  }
}

/** Until the process ends, or mlb is told to. */
export async function runBeside(pid: number, options: RunOptions): Promise<void> {
  checkProcess(pid, options);
  const plan = await planRun(options);
  const trace = openTrace(plan, options);
  const told = new AbortController();
  const stop = (): void => told.abort();
  for (const signal of SIGNALS) process.on(signal, stop);
  const { summary, failure } = await placeUntil(told.signal, pid, plan, trace);
  for (const signal of SIGNALS) process.off(signal, stop);
  options.tell(summary);
  if (failure !== undefined) throw failure;
}
