import { cachePath } from "../../host/cache.js";
import { findTool, missingTool } from "../../host/run.js";
import type { Model } from "../../kernel-patch/model-copy/load.js";
import { schemaOf } from "../../model/balancer/shipped-core.js";
import { InconclusiveError, InputError } from "../../model/basics/errors.js";
import { constantsOf, type Platform } from "../../model/contention/platforms.js";
import { checkSettings, type Settings } from "../../model/records/params.js";
import { TraceWriter } from "../formats/trace/write.js";
import { EmulatorError } from "../guest/emulator-fault.js";
import { type Accelerator, QEMU } from "../guest/qemu.js";
import { GuestCallError, GuestLostError } from "./agent.js";
import { withGuest } from "./boot.js";
import { type Observations, runGathering } from "./gathering.js";
import { describeGuest, readsPriority, topologyFor } from "./inputs.js";
import { buildLiveKernel, guestPlatform, type LiveKernel, seriesForGuest } from "./live-kernel.js";
import { Machine } from "./machine.js";
import { type Mismatch, movesOf, NoStepError, Recording, swapsOf } from "./recording.js";
import { problemsIn } from "./verdict.js";

export const DEFAULT_INTERVALS = 100;

export interface LiveOptions {
  /** A kernel tree or a source tarball. It is only read. */
  readonly kernel: string;
  readonly model: Model;
  /** Gives Equation 4's constants to the kernel and to the synthetic PMU. Default: e5-2690. */
  readonly platform?: Platform;
  /** Written to the kernel's files before MLB is switched on, and left so. */
  readonly params?: Settings;
  /** The least number of intervals. Default: 100. */
  readonly intervals?: number;
  /** Where to save the kernel's record as a trace. */
  readonly trace?: string;
  /** Default: KVM where it works, else TCG. */
  readonly accelerator?: Accelerator;
  readonly onProgress?: (message: string) => void;
}

export interface LiveResult {
  readonly result: "identical" | "diverged" | "failed" | "inconclusive";
  readonly intervals: number;
  /** Decided by the kernel. */
  readonly swaps: number;
  /** The same for one-way moves, if the model declares them. */
  readonly moves?: number;
  /** Why the result is `failed` or `inconclusive`. */
  readonly problems: readonly string[];
  readonly counters: "synthetic";
  readonly kernelVersion?: string;
  readonly accelerator?: Accelerator;
  readonly observed?: Observations;
  /** The first decision on which the model and the kernel differ. */
  readonly mismatch?: Mismatch;
  /** The guest's console. */
  readonly log?: string;
}

function isKernelsFault(error: unknown): error is Error {
  return [GuestLostError, GuestCallError, NoStepError, InputError].some((kind) => error instanceof kind);
}

/** Boots a kernel that is already built, and holds it to the model. */
export async function runOnKernel(
  kernel: LiveKernel,
  kernelVersion: string,
  options: LiveOptions,
): Promise<LiveResult> {
  const schema = schemaOf(options.model.core);
  const gathering = {
    schema,
    constants: constantsOf(options.platform ?? (await guestPlatform())),
    settings: checkSettings(options.params ?? {}, schema),
    intervals: options.intervals ?? DEFAULT_INTERVALS,
  };
  const log = cachePath("logs", `live-${process.pid}.log`);
  const onRestart = (reason: string): void => options.onProgress?.(`Starting again: ${reason}`);
  const boot = { logPath: log, accelerator: options.accelerator, onRestart, ...topologyFor(schema) };
  return withGuest(kernel, boot, async ({ agent, accelerator, faults, consoleTail }) => {
    const how = accelerator === "kvm" ? "KVM" : "emulation";
    options.onProgress?.(`Linux ${kernelVersion} is up under ${how}: ${describeGuest(schema)}`);
    const machine = new Machine(agent);
    const problems: string[] = [];
    let recording: Recording | undefined;
    let observed: Observations | undefined;
    try {
      recording = await Recording.start(machine, options.model.core);
      observed = await runGathering(machine, recording, gathering);
      // Switching off has its own locking, and a report needs a moment to reach the console.
      await machine.set({ enabled: 0 });
      await machine.sleep(200);
    } catch (error) {
      // Starting again must not lose a divergence.
      const endsDivergedRun = error instanceof EmulatorError && recording?.mismatch !== undefined;
      if (!(endsDivergedRun || isKernelsFault(error))) throw error;
      problems.push(`${error.message}\n${consoleTail()}`);
    }

    const intervals = recording?.intervals ?? [];
    const swaps = intervals.flatMap(swapsOf).length;
    const moves = intervals.flatMap(movesOf).length;
    // Other parameters, like another model, need not gather.
    const mustGather = options.model.directory === undefined && Object.keys(gathering.settings).length === 0;
    const isRestless = moves > 0 || readsPriority(schema);
    if (observed) problems.push(...problemsIn(observed, { swaps, moves, mustGather, isRestless }));
    if (faults.length > 0) problems.push(`the kernel reported a fault:\n${faults.slice(0, 5).join("\n")}`);
    if (options.trace !== undefined && intervals.length > 0) {
      recording?.writeTrace(options.trace, `Linux ${kernelVersion} under ${how}, with synthetic counters`);
    }

    const mismatch = recording?.mismatch;
    const failure = mismatch ? "diverged" : problems.length > 0 ? "failed" : undefined;
    if (failure === undefined && swaps + moves === 0)
      problems.push("the model decided on no swap, so none was tested");
    const result = failure ?? (swaps + moves === 0 ? "inconclusive" : "identical");
    const counters = "synthetic";
    return {
      result,
      intervals: intervals.length,
      swaps,
      ...(schema.ops.includes("move") && { moves }),
      problems,
      counters,
      kernelVersion,
      accelerator,
      observed,
      mismatch,
      log,
    };
  });
}

/** Patches a copy of a kernel, builds it, boots it, and holds the running scheduler to the model. */
export async function runLive(options: LiveOptions): Promise<LiveResult> {
  // Bad input must not wait for a build.
  if (options.platform !== undefined) constantsOf(options.platform);
  checkSettings(options.params ?? {}, schemaOf(options.model.core));
  if (options.trace !== undefined) new TraceWriter(options.trace).discard();
  try {
    const { files, kernelVersion } = await seriesForGuest(options.kernel, options.model);
    checkHost();
    return await runOnKernel(await buildLiveKernel({ ...options, files }), kernelVersion, options);
  } catch (error) {
    if (!(error instanceof InconclusiveError)) throw error;
    return {
      result: "inconclusive",
      intervals: 0,
      swaps: 0,
      problems: [error.message],
      counters: "synthetic",
    };
  }
}

function checkHost(): void {
  if (process.arch !== "x64")
    throw new InconclusiveError("mlb live builds an x86-64 guest, and needs such a host");
  if (findTool(QEMU) === undefined) throw missingTool(QEMU);
}
