// Whatever a policy leaves out, the glue around it compiles without a warning.
import { expect, test } from "vitest";
import { mlb } from "../../support/cli.js";
import { compileIn, DEBUG_OBJECTS, FULL, NEW_OBJECTS, withPatched } from "../../support/compile.js";
import { debianTarball } from "../../support/kernel-trees.js";
import { firstTry, folderOf, forTasks, policy, remembering } from "../../support/one-file.js";
import { scratchDirectory } from "../../support/scratch.js";

const KERNEL = debianTarball("6.1");

const vetoing = (test: string) => () =>
  policy(
    forTasks("task.tracked = true;"),
    `export function vetoesMove(move: Move): boolean { return ${test}; }`,
  );

const withStateAndFlag = () =>
  folderOf(`import type { Decision, Interval, u32 } from "./policy.js";
export interface Params { /** @default true */ readonly counts: boolean }
export interface State { idle: u32 }
export enum Stop { Idle = "idle", Busy = "busy" }
export function balance(params: Params, state: State, interval: Interval, decision: Decision): void {
  if (params.counts && state.idle < 9 && interval.bufferFull === 0) state.idle++;
  decision.stop = state.idle > 0 ? Stop.Idle : Stop.Busy;
}
`);

const POLICIES = {
  "a memory and no veto": remembering,
  "state, a flag and stops": withStateAndFlag,
  "a veto that reads one input": vetoing("move.nice > 0"),
  "a veto that counts one side": vetoing("move.fromTasks < 2"),
  "a veto that reads nothing": vetoing("true"),
  "sleepers, and no input": () => policy(forTasks("if (task.asleep) swapTasks(decision, task, task);")),
  "a CPU's busy time, and moves": () =>
    policy(forTasks("if (queue.busyNs > 0) moveTask(decision, task, 0);")),
  "early steps and reasons": () =>
    policy(
      forTasks("decision.nextStepMs = 50; task.reason = Reason.Idle;"),
      'export enum Reason { Idle = "idle" }',
    ),
};

test("the series of Distributed Intensity passes generate --check", async () => {
  const flags = ["--model", firstTry(), "--check", "--out", `${scratchDirectory()}/patches`];
  const { code, stderr } = await mlb("generate", "--kernel", KERNEL, ...flags);
  expect(code, stderr).toBe(0);
  expect(stderr).toContain("The patched files compile for x86.");
  expect(stderr).not.toMatch(/\.[ch]:\d+/);
});

test.each(Object.keys(POLICIES))("the glue compiles at W=1 for a policy with %s", async (name) => {
  const objects = [...NEW_OBJECTS, ...DEBUG_OBJECTS];
  const compile = (copy) => compileIn(copy, { options: `SCHED_MLB 64BIT ${FULL}`, objects });
  const { warnings } = await withPatched(KERNEL, compile, undefined, POLICIES[name]());
  expect(warnings).toBe("");
});
