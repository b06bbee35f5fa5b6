// The patched kernel's files, and what it means when they fail.

import { KERNEL_STREAM } from "../../measure/kernel-record/record.js";
import { PARAMETERS, parseStatus, STATUS } from "../../measure/kernel-record/status.js";
import { InconclusiveError } from "../../model/basics/errors.js";
import type { KernelParams } from "../settings.js";
import { TrialFailure } from "./errors.js";
import { codeOf, type TrialHost } from "./host.js";

const RECORD_FAILURES: Readonly<Record<string, string>> = {
  ENOENT:
    "a trial needs debugfs; run mount -t debugfs none /sys/kernel/debug, on a kernel with CONFIG_DEBUG_FS=y",
  EACCES: "only root may run a trial",
  EPERM: "only root may run a trial, and not in a locked-down kernel",
  EBUSY: "another reader has it open, such as another trial or mlb record",
};

export async function readParam(host: TrialHost, name: string): Promise<string> {
  return (await host.read(`${PARAMETERS}/${name}`)).trim();
}

/** Those of `names` that the kernel has. */
export async function readParams(host: TrialHost, names: readonly string[]): Promise<KernelParams> {
  const params: Record<string, string> = {};
  for (const name of names) {
    try {
      params[name] = await readParam(host, name);
    } catch (error) {
      if (codeOf(error) !== "ENOENT") throw error;
    }
  }
  return params;
}

export async function readStatus(host: TrialHost): Promise<Record<string, string | undefined>> {
  return parseStatus(await host.read(STATUS));
}

/** The record takes one reader, so holding it also keeps other trials out. */
export async function withRecord<Result>(host: TrialHost, work: () => Promise<Result>): Promise<Result> {
  if ((await readParams(host, ["state"])).state === undefined) {
    throw new InconclusiveError(
      `the running kernel has no MLB, for there is no ${PARAMETERS}; ` +
        "patch one with mlb generate, build it with CONFIG_SCHED_MLB=y, and boot it, " +
        "or add --via run to try the model at user level",
    );
  }
  await host.openRecord().catch((error) => {
    const cause = RECORD_FAILURES[codeOf(error) ?? ""];
    throw cause === undefined ? error : new InconclusiveError(`${KERNEL_STREAM}: ${cause}`);
  });
  try {
    return await work();
  } finally {
    await host.closeRecord();
  }
}

function adviceOn(state: string): string {
  if (/not meant for|no PMU offers/.test(state))
    return "\nGenerate the patch for this CPU, or name its events with --param traffic_event=… and full_event=….";
  if (/counter/.test(state))
    return "\nMLB needs up to two counters on each CPU; stop perf and whatever else holds them.";
  return /never counts/.test(state) ? "\nA virtual machine often has no working counters." : "";
}

/** The error for a `state` that should have been `on`. */
export function offError(what: string, state: string): Error {
  const message = `${what}: ${state.replace(/^off: /, "")}${adviceOn(state)}`;
  return state.includes("the model failed") ? new TrialFailure(message) : new InconclusiveError(message);
}

export async function switchMlb(host: TrialHost, on: boolean): Promise<void> {
  try {
    await host.write(`${PARAMETERS}/enabled`, `${Number(on)}\n`);
  } catch (error) {
    throw on ? offError("MLB cannot start", await readParam(host, "state")) : error;
  }
}
