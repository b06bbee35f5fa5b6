// What must hold for a trial's times to say anything about MLB.

import { identityOf, type Model } from "../../kernel-patch/model-copy/load.js";
import { decideAlike } from "../../kernel-patch/model-copy/stored-releases.js";
import { InconclusiveError, InputError } from "../../model/basics/errors.js";
import { printable } from "../../model/basics/safe-text.js";
import { INTERVAL_MS } from "../../model/records/params.js";
import type { Run } from "./measure.js";
import type { Replayed } from "./steps.js";

/** In a run of this many intervals, the wait for the first step hardly matters. */
const AMPLE_INTERVALS = 20;

/** `kernels` is the identity in the kernel's status, which an older patch lacks. */
export function checkModel(model: Model, kernels: string | undefined): void {
  const identity = identityOf(model);
  if (kernels === undefined || decideAlike(kernels, identity)) return;
  const ours = model.directory === undefined ? "the shipped model" : printable(model.directory);
  throw new InputError(
    `the running kernel was made from the model ${printable(kernels)}, and ${ours} is ${identity}; ` +
      "give --model the kernel's own, which is kernel/sched/mlb_model in its source tree",
  );
}

/** How to get enough steps into a run of this length. */
export function adviceForSteps(wallSeconds: number): string {
  const interval = Number(((1000 * wallSeconds) / AMPLE_INTERVALS).toPrecision(1));
  const shorter = interval < INTERVAL_MS.min ? "" : `, or add --param interval_ms=${interval}`;
  return `give the command more work${shorter}`;
}

export function noStepError(wallSeconds: number, intervalMs: number): InconclusiveError {
  const lasted = `MLB made no step in a run of ${wallSeconds.toFixed(2)} s`;
  return new InconclusiveError(
    1000 * wallSeconds < AMPLE_INTERVALS * intervalMs
      ? `${lasted}: its first comes at least ${intervalMs} ms after it is switched on; ${adviceForSteps(wallSeconds)}`
      : `${lasted}: steps come from periodic load balancing, and there is none on an idle machine, ` +
          "on a single CPU or isolated ones, or while sched_ext has every task",
  );
}

/** Of a run with MLB on. */
export function checkRecord({ steps, lostSteps }: Run, replayed: Replayed): void {
  if (replayed.steps + lostSteps !== steps) {
    throw new InconclusiveError(
      `the kernel made ${steps} steps, and its record accounts for ${replayed.steps + lostSteps}`,
    );
  }
  if (replayed.resumes > 1 + lostSteps)
    throw new InconclusiveError("something else wrote one of MLB's parameters during the run");
  if (steps > 0 && replayed.steps === 0)
    throw new InconclusiveError(`the record lost all ${steps} steps, so none could be held to the model`);
  if (steps > 0 && replayed.traffic === 0) {
    throw new InconclusiveError(
      `the traffic event opens but never counts: it read 0 in all ${replayed.steps} steps\n` +
        "A virtual machine often has no working counters.",
    );
  }
}
