import { expect, test } from "vitest";
import { shippedCore } from "../../model/balancer/shipped-core.js";
import { SHIPPED_SCHEMA } from "../../model/schema/shipped.js";
import { movesOf } from "../../run/summary.js";
import { Tally } from "../../run/tally.js";

const policy = {
  ...SHIPPED_SCHEMA.policies[0],
  stops: { done: { label: "", text: "It is done." } },
  reasons: { stuck: { label: "", text: "It is stuck." }, fine: { label: "", text: "It is well placed." } },
};
const core = { ...shippedCore, schema: { ...SHIPPED_SCHEMA, policies: [policy] } };
const PLAN = { core, header: { params: {} }, helpers: {} };
const MOVE = { op: "move", pid: 1, from: 0, to: 1 };

/** Pids 1 and 2 are hungry, and 3 is not. Each step gives their reasons, and its actions. */
function tallyOf(...steps) {
  const tally = new Tally({ labelFor: () => "assumed" });
  const tasks = [9, 9, 0].map((intensity, index) => ({
    pid: index + 1,
    cpu: 0,
    runtimeNs: 1,
    traffic: intensity,
    intensity,
  }));
  const threads = new Map(tasks.map(({ pid }) => [pid, { comm: "job", isRunnable: true }]));
  for (const [reasons, actions = []] of steps) {
    const account = {
      threshold: 5,
      reasonsToStay: new Map(reasons.map((reason, index) => [index + 1, reason])),
    };
    tally.addStep({ cpus: "0-1", tasks }, { decision: { actions, stop: "done" }, tasks, account }, threads);
  }
  return { tally, threads };
}

test("it gives the stop, and the hungry threads' commonest reasons in the policy's words", () => {
  const { tally } = tallyOf([["fine", "stuck", "quiet"]], [["stuck", "stuck", "quiet"]]);
  expect(movesOf(tally, PLAN)).toEqual([
    "Nothing moved: it is done (done).",
    "Why a hungry thread stayed, 75% of the time: it is stuck (stuck).",
    "Why a hungry thread stayed, 25% of the time: it is well placed (fine).",
  ]);
});

test("a move that was dropped is told as that, and its thread's reason is not", () => {
  const { tally, threads } = tallyOf([["stuck", "fine"], [MOVE]]);
  tally.addActions([{ action: MOVE, obstacle: "the CPU was no longer idle" }], threads);
  expect(movesOf(tally, PLAN)).toEqual([
    "Nothing moved, though the model asked for 1 move.",
    "Left out 1 move: the CPU was no longer idle.",
    "Why a hungry thread stayed, 100% of the time: it is well placed (fine).",
  ]);
});
