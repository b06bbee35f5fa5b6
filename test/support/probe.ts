import { shippedCore } from "../../model/balancer/shipped-core.js";

/** A policy of a test's own, with the shipped model's structs. It does only what `step` does, and vetoes nothing. */
export const probe = (step, schema = {}) => ({
  ...shippedCore,
  schema: { ...shippedCore.schema, ...schema },
  balance: (params, _state, interval, decision) => step(interval, decision, params),
  vetoesMove: () => false,
});

/** It asks for these waits in turn, in milliseconds, for ever. Each run counts for itself. */
export const asking = (...waits: number[]) => ({
  ...probe(() => {}),
  balance(_params, state, _interval, decision) {
    const turn = state.window[0] ?? 0;
    decision.nextStepMs = waits[turn];
    state.window[0] = (turn + 1) % waits.length;
  },
});
