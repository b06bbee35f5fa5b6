import type { PolicyChange } from "../../../formats/trace/header.js";
import type { Model } from "../../../kernel-patch/model-copy/load.js";
import { type Core, schemaOf, shippedCore } from "../../../model/balancer/shipped-core.js";
import type { Interval, Params, State, Step } from "../../../model/core/policy.js";
import { type Structs, structsOf } from "../../../model/records/structs.js";
import type { Decision } from "../../../model/records/types.js";
import type { Schema } from "../../../model/schema/schema.js";
import { junkFiller } from "./junk.js";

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
  /** About how long it takes, in fuzzed intervals. A pipe has none. */
  readonly work?: number;
  /** Short sources that come to this one, and that any job can take. A trace has none. */
  readonly parts?: { readonly count: number; at(index: number): Source };
  /** Does a little of the work that needs no C, ahead of time. False if there is none left. */
  prepare?(): boolean;
  /** From 0 to 1, if it is known, given how many trials were taken. */
  fractionDone(taken: number): number | undefined;
  /** The fewest tasks that a limit case was cut to so far, for the model's slowness. */
  cutToTasks?(): number | undefined;
  /** If recorded decisions have been passed over so far, since an earlier revision of the policy made them. */
  policyChange?(): PolicyChange | undefined;
  /** The model has run each trial before the next is asked for, so a source may act on its decision. */
  trials(): AsyncIterable<Iterable<Trial>> | Iterable<Iterable<Trial>>;
}

/** What trials for one model are made with. */
export interface Kit {
  readonly schema: Schema;
  readonly structs: Structs;
  /** For steps that only lead up to a trial. */
  readonly core: Core;
  /** A user's model may be too slow for the largest machines. */
  readonly isCopy: boolean;
  trial(params: Params, state: State, interval: Interval, origin: Origin): Trial;
}

export function kitFor(model?: Pick<Model, "core" | "directory">): Kit {
  const schema = schemaOf(model?.core);
  const structs = structsOf(schema);
  const isCopy = model?.directory !== undefined;
  // A copy may rely on a step's fields being zero.
  const fillWithJunk = isCopy ? undefined : junkFiller(schema);
  return {
    schema,
    structs,
    core: model?.core ?? shippedCore,
    isCopy,
    trial(params, state, interval, origin) {
      const trial = { params, state, interval, decision: structs.decision(), origin };
      fillWithJunk?.(trial);
      return trial;
    },
  };
}
