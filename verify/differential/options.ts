import { checkOutputs } from "../../host/output-paths.js";
import type { Model } from "../../kernel-patch/model-copy/load.js";
import type { Constants, Settings } from "../../model/records/params.js";
import type { BackendOptions } from "./backends/build.js";
import type { Shard } from "./fuzz/shard.js";
import type { Campaign } from "./fuzz/source.js";
import type { ReproducerOptions } from "./shrink/reproducer.js";

export const MAX_JOBS = 1024;

export interface Progress {
  readonly source: string;
  /** Of this source, so far. */
  readonly intervals: number;
  readonly seconds: number;
  /** From 0 to 1, if it is known. */
  readonly fraction?: number;
}

/** With no traces, no `fuzz` and no `exhaustive`, the shipped traces are verified. */
export interface VerifyOptions extends BackendOptions, ReproducerOptions {
  /** Equation 4's constants, in place of those of the traces and of `fuzz`. */
  readonly constants?: Constants;
  /** In place of those of the traces, of `fuzz` and of `exhaustive`. */
  readonly params?: Settings;
  readonly traces?: readonly string[];
  readonly fuzz?: Campaign;
  readonly exhaustive?: boolean;
  /** The part of `fuzz` and `exhaustive` to run. */
  readonly shard?: Shard;
  /** How many processes share the work, from 1 to 1,024. Default: one for each core, or fewer for a short run. */
  readonly jobs?: number;
  /** Default: the shipped model. */
  readonly model?: Model;
  /** A folder whose mlb_core.c and mlb_core.h are tested in place of the model's translation. */
  readonly coreDirectory?: string;
  /** Checks the policy's own invariants on every source, as `exhaustive` does on its own. */
  readonly invariants?: boolean;
  /** Does not hold the model to the decisions recorded in traces. */
  readonly ignoreRecorded?: boolean;
  readonly onProgress?: (progress: Progress) => void;
}

/** Refuses a file that could not be written after the run, or that is one of its traces. */
export function checkOutputBesideTraces(path: string | undefined, traces?: readonly string[]): void {
  checkOutputs([path], traces, "is a trace being verified; write to another file");
}
