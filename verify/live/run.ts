import { join } from "node:path";
import { TraceWriter } from "../../formats/trace/write.js";
import { cacheFolder } from "../../host/cache.js";
import { schemaOf } from "../../model/balancer/shipped-core.js";
import { InconclusiveError, InputError } from "../../model/basics/errors.js";
import type { Arch } from "../guest/architecture.js";
import { EmulatorError } from "../guest/emulator-fault.js";
import type { Accelerator } from "../guest/qemu.js";
import { GuestCallError, GuestLostError } from "./agent.js";
import { withGuest } from "./boot.js";
import { courseOf } from "./course.js";
import { DEFAULT_ARCH, GUEST_KINDS, type GuestKind } from "./guest-kinds.js";
import { checkHost } from "./host-check.js";
import { buildLiveKernel, type LiveKernel, seriesForGuest } from "./live-kernel.js";
import { Machine } from "./machine.js";
import type { LiveOptions } from "./options.js";
import { type Mismatch, movesOf, NoStepError, Recording, swapsOf } from "./recording.js";
import { problemsIn } from "./verdict.js";
import type { Observations } from "./watch.js";

export interface LiveResult {
  readonly result: "identical" | "diverged" | "failed" | "inconclusive";
  readonly intervals: number;
  /** Decided by the kernel. */
  readonly swaps: number;
  /** The same for one-way moves, if the model declares them. */
  readonly moves?: number;
  /** Why the result is `failed` or `inconclusive`. */
  readonly problems: readonly string[];
  readonly arch: Arch;
  readonly counters: GuestKind["counters"];
  /** Of a scenario: what the guest could not run as it is written. */
  readonly leftOut?: readonly string[];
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
  const { arch } = kernel;
  const { counters } = GUEST_KINDS[arch];
  const course = await courseOf({ ...options, arch });
  const log = join(cacheFolder("logs"), `live-${process.pid}.log`);
  const onRestart = (reason: string): void => options.onProgress?.(`Starting again: ${reason}`);
  const boot = { logPath: log, accelerator: options.accelerator, onRestart, ...course.topology };
  return withGuest(kernel, boot, async ({ agent, accelerator, faults, consoleTail }) => {
    const how = accelerator === "kvm" ? "KVM" : "emulation";
    options.onProgress?.(`Linux ${kernelVersion} is up under ${how}: ${course.description}`);
    const machine = new Machine(agent);
    const problems: string[] = [];
    let recording: Recording | undefined;
    let observed: Observations | undefined;
    try {
      recording = await Recording.start(machine, options.model.core);
      observed = await course.run(machine, recording);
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
    const isRestless = course.isRestless || moves > 0;
    if (observed) problems.push(...problemsIn(observed, { ...course, swaps, moves, isRestless }));
    if (faults.length > 0) problems.push(`the kernel reported a fault:\n${faults.slice(0, 5).join("\n")}`);
    if (options.trace !== undefined && intervals.length > 0) {
      recording?.writeTrace(options.trace, `Linux ${kernelVersion} under ${how}, with ${counters} counters`);
    }

    const mismatch = recording?.mismatch;
    const failure = mismatch ? "diverged" : problems.length > 0 ? "failed" : undefined;
    const untested = course.whyUntested({ intervals: intervals.length, actions: swaps + moves });
    if (failure === undefined && untested !== undefined) problems.push(untested);
    const result = failure ?? (untested === undefined ? "identical" : "inconclusive");
    return {
      result,
      intervals: intervals.length,
      swaps,
      ...(schema.ops.includes("move") && { moves }),
      problems,
      arch,
      counters,
      ...(course.leftOut && { leftOut: course.leftOut }),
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
  const { leftOut } = await courseOf(options);
  for (const note of leftOut ?? []) options.onProgress?.(`warning: ${note}`);
  if (options.trace !== undefined) new TraceWriter(options.trace).discard();
  const { arch = DEFAULT_ARCH } = options;
  try {
    const { files, kernelVersion, warnings } = await seriesForGuest(options.kernel, options.model, arch);
    for (const warning of warnings) options.onProgress?.(`warning: ${warning}`);
    await checkHost(arch);
    return await runOnKernel(await buildLiveKernel({ ...options, files }), kernelVersion, options);
  } catch (error) {
    if (!(error instanceof InconclusiveError)) throw error;
    return {
      result: "inconclusive",
      intervals: 0,
      swaps: 0,
      problems: [error.message],
      arch,
      counters: GUEST_KINDS[arch].counters,
      ...(leftOut && { leftOut }),
    };
  }
}
