import { Script } from "node:vm";
import type { Model } from "../../../kernel-patch/model-copy/load.js";
import type { Core } from "../../../model/balancer/shipped-core.js";
import type { Subject } from "../backends/backend.js";
import { type Kit, kitFor } from "../trials/trial.js";
import { Codec } from "../wire/codec.js";

/** The model's side of a comparison. */
export interface Reference {
  readonly core: Core;
  readonly kit: Kit;
  readonly balance: Codec;
  readonly vetoesMove?: Codec;
  /** Runs work that calls the model. It throws a RangeError if an edited model takes too long. */
  guarded<Result>(work: () => Result): Result;
}

const MODEL_LIMIT_SECONDS = 30;

/** Only `node:vm` can stop running JavaScript, for a time-out or for Ctrl-C. */
function interruptible({ watch }: Core): Reference["guarded"] {
  const key = Symbol.for("mlb.guarded");
  const script = new Script(`globalThis[Symbol.for("mlb.guarded")]()`);
  return (work) => {
    Reflect.set(globalThis, key, work);
    try {
      return script.runInThisContext({ timeout: 1000 * MODEL_LIMIT_SECONDS, breakOnSigint: true });
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "ERR_SCRIPT_EXECUTION_INTERRUPTED") process.emit("SIGINT", "SIGINT");
      if (code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
      // Only the budget of a very large input lasts this long.
      const where = watch?.lastLoop === undefined ? "" : `, and was last at ${watch.lastLoop}`;
      throw new ModelTimeout(`it did not return in ${MODEL_LIMIT_SECONDS} s${where}`);
    } finally {
      Reflect.deleteProperty(globalThis, key);
    }
  };
}

export class ModelTimeout extends RangeError {}

export function referenceOf(model: Model, { protocol, directory }: Subject): Reference {
  // A core that was edited by hand may decide alike with other loops.
  const watch = directory === undefined ? model.core.watch : undefined;
  return {
    core: model.core,
    kit: kitFor(model),
    balance: new Codec(protocol.balance, watch),
    vetoesMove: protocol.vetoesMove && new Codec(protocol.vetoesMove, watch),
    guarded: model.directory === undefined ? (work) => work() : interruptible(model.core),
  };
}
