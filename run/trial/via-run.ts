// A trial on a stock kernel: with MLB on, the command is placed as `mlb run` would.
import { randomInt } from "node:crypto";
import { readFile } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { TraceWriter } from "../../formats/trace/write.js";
import { ProcessTree } from "../../host/machine/process-tree.js";
import { identityOf } from "../../kernel-patch/model-copy/load.js";
import { schemaOf } from "../../model/balancer/shipped-core.js";
import { describeFailure, InconclusiveError } from "../../model/basics/errors.js";
import { sum } from "../../model/basics/statistics.js";
import type { Interval } from "../../model/records/types.js";
import { ownField } from "../../model/schema/values.js";
import { MAX_SEED } from "../../model/simulator/random.js";
import { Placer } from "../placer.js";
import { type Plan, planRun, type RunRequest, refuseBesideMlb } from "../plan.js";
import type { KernelParams } from "../settings.js";
import { movesOf } from "../summary.js";
import { drawOrder } from "./analysis.js";
import { adviceForSteps } from "./checks.js";
import { runCommand, type UserCommand } from "./command.js";
import { TrialFailure } from "./errors.js";
import { describeMachine } from "./machine-facts.js";
import { type Run, SETTLE_MS } from "./measure.js";
import { type FullTrialResult, resultOf } from "./result.js";
import { type Runner, runRounds, type TrialOptions } from "./rounds.js";
import { TaskTotals, withoutNames } from "./task-names.js";

/** By the kernel's names, as in any trial. An interval that was left to vary is given by its mean. */
function paramsOf({ core, header, intervalMs, traffic }: Plan, runs: readonly Run[]): KernelParams {
  const meanMs =
    (1000 * sum(runs.map(({ wallSeconds }) => wallSeconds))) / sum(runs.map(({ steps }) => steps));
  const own = schemaOf(core).params.map(({ name, cName }) => [cName, `${ownField(header.params, name)}`]);
  return {
    interval_ms: `${intervalMs ?? Math.round(meanMs)}`,
    ...(traffic.event && { traffic_event: traffic.event }),
    ...Object.fromEntries(own),
  };
}

/** If the placer fails, the run is ended, since its time can no longer count. */
async function measure(command: UserCommand, placer?: Placer): Promise<Run> {
  await sleep(SETTLE_MS);
  refuseBesideMlb();
  const [ended, spoilt] = [new AbortController(), new AbortController()];
  let placing: Promise<void> | undefined;
  const onStart = (pid: number): void => {
    placing = placer?.place(new ProcessTree(pid), ended.signal).catch((error) => {
      spoilt.abort(error instanceof RangeError ? new TrialFailure(describeFailure(error)) : error);
    });
  };
  const timing = await runCommand({ ...command, onStart }, spoilt.signal).finally(async () => {
    ended.abort();
    await placing;
    spoilt.signal.throwIfAborted();
  });
  const { steps = 0, swaps = 0, moves = 0, vetoes = 0 } = placer?.tally ?? {};
  return { ...timing, steps, swaps, moves, vetoes, lostSteps: 0 };
}

export async function runTrialViaRun(
  command: UserCommand,
  options: TrialOptions & Pick<RunRequest, "source" | "assumptions" | "platform">,
): Promise<FullTrialResult> {
  const { model, reveal, seed = randomInt(MAX_SEED) } = options;
  const plan = await planRun({ ...options, core: model.core });
  const trace = options.trace === undefined ? undefined : new TraceWriter(options.trace, model.core);
  const totals = new TaskTotals();
  const keep = (interval: Interval): void => {
    if (reveal) totals.add(interval);
    trace?.interval(reveal ? interval : withoutNames(interval));
  };
  let latest: Placer | undefined;
  const runner: Runner = {
    measure(side) {
      if (side === "off") return measure(command);
      // Each run starts with nothing learnt.
      trace?.header(plan.header);
      latest = new Placer(plan, keep);
      return measure(command, latest);
    },
    noStepError: (seconds) =>
      new InconclusiveError(
        `MLB made no step in a run of ${seconds.toFixed(2)} s; ${adviceForSteps(seconds)}`,
      ),
  };
  const rounds = await runRounds(runner, drawOrder(options.rounds, seed), options.onProgress).finally(() =>
    trace?.commit(),
  );
  const result = resultOf(rounds, {
    machine: await describeMachine({ read: (path) => readFile(path, "utf8") }),
    platform: plan.platform?.name ?? "none",
    model: identityOf(model),
    seed,
    params: paramsOf(
      plan,
      rounds.map(({ on }) => on),
    ),
    via: "run",
    traffic: plan.traffic.description,
  });
  // These may name programs.
  for (const note of latest?.tally.notes ?? []) options.onWarning(note);
  const why = latest?.tally.steps && result.swaps + result.moves === 0 ? movesOf(latest.tally, plan) : [];
  return {
    ...result,
    notes: [...result.notes, ...why, ...plan.caveats],
    ...(reveal && { command: [...reveal.command], tasks: totals.busiest }),
  };
}
