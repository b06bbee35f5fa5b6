import type { Model } from "../../../kernel-patch/model-copy/load.js";
import { type Core, schemaOf, shippedCore } from "../../../model/balancer/shipped-core.js";
import type { Step } from "../../../model/core/policy.js";
import { type Structs, structsOf } from "../../../model/records/structs.js";
import type { Decision } from "../../../model/records/types.js";
import type { Schema } from "../../../model/schema/schema.js";

/** Where a trial comes from. */
export interface Origin {
  /** A trace's line, or the number of a generated interval. */
  readonly position: number;
  readonly domain: number;
  /** Trials of one run and one domain share their state. */
  readonly run: number;
  /** What the recorded system decided, if the model is held to it. */
  readonly recorded?: Decision;
  readonly history?: string;
}

/** One step for both sides to take. */
export interface Trial extends Step {
  readonly origin: Origin;
}

export interface Source {
  /** A trace's path, or the flags that generate the trials. */
  readonly name: string;
  readonly kind: "trace" | "fuzz" | "exhaustive";
  /** From 0 to 1, if it is known, given how many trials were taken. */
  fractionDone(taken: number): number | undefined;
  /** The fewest tasks that a limit case was cut to so far, for the model's slowness. */
  cutToTasks?(): number | undefined;
  /** The model has run each trial before the next is asked for, so a source may act on its decision. */
  trials(): AsyncIterable<Iterable<Trial>> | Iterable<Iterable<Trial>>;
}

/** What trials for one model are made with. */
export interface Kit {
  readonly schema: Schema;
  readonly structs: Structs;
  /** For steps that only lead up to a trial. */
  readonly core: Core;
}

/**
 * The shipped model writes each field before it reads it, so there they start out wrong on both sides,
 * and a forgotten write shows. A copy may rely on their being zero.
 */
export function kitFor(model?: Pick<Model, "core" | "directory">): Kit {
  const schema = schemaOf(model?.core);
  return {
    schema,
    structs: structsOf(schema, model?.directory === undefined ? "junk" : "zero"),
    core: model?.core ?? shippedCore,
  };
}
