import { Script } from "node:vm";
import type { Model } from "../../../kernel-patch/model-copy/load.js";
import type { Layout } from "../../../kernel-patch/translator/layout.js";
import type { Core } from "../../../model/balancer/shipped-core.js";
import { type Kit, kitFor } from "../trials/trial.js";
import { compileEncoder, type Encoder } from "../wire/encoder.js";
import { type CallShape, protocolOf } from "../wire/shapes.js";

export interface Codec {
  readonly shape: CallShape;
  readonly request: Encoder;
  readonly reply: Encoder;
}

/** The model's side of a comparison. */
export interface Reference {
  readonly core: Core;
  readonly kit: Kit;
  readonly balance: Codec;
  readonly vetoesMove: Codec;
  /** Runs work that calls the model. It throws a RangeError if an edited model never returns. */
  guarded<Result>(work: () => Result): Result;
}

const MODEL_LIMIT_SECONDS = 30;

function codecOf(shape: CallShape): Codec {
  return { shape, request: compileEncoder(shape.request, shape.number), reply: compileEncoder(shape.reply) };
}

/** Only `node:vm` can stop running JavaScript, for a time-out or for Ctrl-C. */
function interruptible(): Reference["guarded"] {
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
      throw new ModelTimeout(`it did not return in ${MODEL_LIMIT_SECONDS} s`);
    } finally {
      Reflect.deleteProperty(globalThis, key);
    }
  };
}

export class ModelTimeout extends RangeError {}

export function referenceOf(model: Model, layout: Layout): Reference {
  const protocol = protocolOf(layout);
  return {
    core: model.core,
    kit: kitFor(model),
    balance: codecOf(protocol.balance),
    vetoesMove: codecOf(protocol.vetoesMove),
    guarded: model.directory === undefined ? (work) => work() : interruptible(),
  };
}
