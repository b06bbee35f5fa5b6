// Policies of one file, on mlb's interface and with types of their own.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { loadModel } from "../../../kernel-patch/index.js";
import { shippedCore } from "../../../model/balancer/shipped-core.js";
import { Balancer, explain, explainTask } from "../../../model/index.js";
import { KeptState } from "../../../model/records/kept-state.js";
import { fuzzSource } from "../../../verify/differential/fuzz/source.js";
import { caseOf, headerOf, traceIntervalOf } from "../../../verify/differential/shrink/case.js";
import { mlb } from "../../support/cli.js";
import { firstTry, forTasks, policy } from "../../support/one-file.js";
import { secondReleaseCopy } from "../../support/policies.js";
import { scratchDirectory } from "../../support/scratch.js";

const INTERVAL = {
  durationNs: 1e6,
  cpus: "0-1",
  bufferFull: 0,
  traffic: 30,
  tasks: [
    { pid: 1, cpu: 1, runtimeNs: 1e6, traffic: 20, nice: 5, allowed: "0-7" },
    { pid: 2, cpu: 1, runtimeNs: 1e6, traffic: 10, allowed: "1" },
  ],
};

describe("Distributed Intensity, as it was first tried", () => {
  it("verifies in the module, on its own simulated trace too", async () => {
    const [model, trace] = [firstTry(), join(scratchDirectory(), "run.jsonl")];
    const simulated = await mlb(
      "simulate",
      "suite-ccd-crowded",
      "--duration",
      "20",
      "--model",
      model,
      "--trace",
      trace,
      "--json",
    );
    const { swaps } = JSON.parse(simulated.stdout);
    const verified = await mlb("verify", trace, "--fuzz", "2000", "--model", model, "--json");
    expect(swaps).toBeGreaterThan(5);
    expect(JSON.parse(verified.stdout)).toMatchObject({
      result: "identical",
      backend: "module",
      recorded: 5,
      vetoes: 0,
    });

    const replayed = await mlb("replay", trace, "--model", model);
    expect(replayed.stdout).toMatch(/swap stream 2 \(intensity [1-9]\d+\)/);
    expect(replayed.stdout).not.toMatch(/L\d|Eq\.|undefined|NaN/);
    const [first] = (await mlb("replay", trace, "--model", model, "--json")).stdout.split("\n");
    expect(Object.keys(JSON.parse(first))).toEqual(["actions", "domain", "line"]);
    // The shipped model can read it, though it has no constants.
    expect(await mlb("replay", trace, "--param", "variant=fair")).toMatchObject({
      stdout: expect.stringMatching(/spread +swap/),
    });
  });

  it("is drawn with its tasks, under its own name", async () => {
    const page = join(scratchDirectory(), "run.html");
    await mlb("simulate", "suite-ccd-crowded", "--duration", "8", "--model", firstTry(), "--report", page);
    const data = JSON.parse(/id="data">(.*?)<\/script>/s.exec(readFileSync(page, "utf8"))[1]);
    expect(data).toMatchObject({
      policies: [["Distributed Intensity", expect.stringContaining("ASPLOS")]],
      fields: ["actions"],
    });
    expect(data.labels).toHaveLength(32);
  });

  it("is compared, and runs a command", async () => {
    const model = firstTry();
    const compared = await mlb("compare", "suite-ccd-crowded", "--seeds", "2", "--model", model);
    const run = await mlb("run", "--model", model, "--assume", "sleep=1", "--", "sleep", "0.5");
    expect(compared.stdout).toMatch(/suite-ccd-crowded .* 95 → 95 /);
    expect(run.stderr).toContain("Nothing moved: the policy asked for no move.");
  });
});

describe("a policy on the interface", () => {
  it("has only what it names", async () => {
    const model = await loadModel(
      policy(forTasks("if (task.nice > 0 && canMove(task, 0)) moveTask(decision, task, 0);")),
    );
    expect(model.warnings).toEqual([]);
    expect(model.core.schema).toMatchObject({
      about: { name: "Test policy" },
      params: [],
      state: [],
      figures: [],
      stops: [],
      marks: [],
      veto: undefined,
      ops: ["swap", "move"],
      inputs: { task: ["nice"], queue: [], move: [] },
    });
    expect((await model.translation()).header).not.toMatch(
      /mlb_(params|state|mark|stop|move)\b|weight|tracked/,
    );
    expect(new Balancer({}, { core: model.core }).step(INTERVAL)).toEqual({
      actions: [{ op: "move", pid: 1, from: 1, to: 0 }],
    });
  });

  it("gets no affinity for a task that may run anywhere, unlike a copy from an earlier release", async () => {
    const wordsOf = async (directory: string) => {
      const { queues } = new KeptState((await loadModel(directory)).core.schema).advance(INTERVAL);
      return queues[1].tasks.map(({ allowed }) => allowed);
    };
    expect(await wordsOf(firstTry())).toEqual([[], [2]]);
    expect(await wordsOf(secondReleaseCopy())).toEqual([[255], [2]]);
  });

  it("is told in its own words", async () => {
    const rest = `export enum Reason {
        /** R1: It is \u001b nice. */ Nice = "nice",
        /** It cannot go. */ Stuck = "stuck" }
      export enum Stop { /** All were seen. */ Done = "done" }
      declare module "./policy.js" { interface Decision { /** @record */ seen: u32 } }`;
    const body = `decision.seen = 2; decision.stop = Stop.Done;
      ${forTasks("if (canMove(task, 0)) moveTask(decision, task, 0, Reason.Nice); else task.reason = Reason.Stuck;")}`;
    const { core } = await loadModel(
      policy(body, rest, "// Mine.\n// @explain count: it saw {seen} of {tasks}\n"),
    );
    const outcome = new Balancer({}, { core }).stepInDetail(INTERVAL);
    expect(outcome.decision).toMatchObject({ seen: 2, stop: "done" });
    expect([...explain(INTERVAL, outcome), ...explainTask(INTERVAL, outcome, 2)]).toEqual([
      { lines: "count", text: "it saw 2 of 2" },
      { lines: "R1", text: "move pid 1 (intensity 20) from CPU 1 to CPU 0: it is \\u001b nice" },
      { lines: "", text: "stop, done: all were seen" },
      { lines: "stuck", text: "pid 2 (intensity 10) stays on CPU 1: it cannot go" },
    ]);
  });

  const adding = (text: string) => `declare module "./policy.js" { ${text} }`;
  it.each([
    [/index\.ts:5:\d+: `rank` is not declared.*declare module/, forTasks("task.rank = 1;")],
    [/Declare an enum Stop/, "decision.stop = decision.stop;"],
    [/index\.ts:3:\d+: .*Only add fields/, "", adding("interface Mine { x: u32 }")],
    [/is an integer \(0 to 8191\) elsewhere/, "", adding("interface Task { readonly cpu: u32 }")],
    [/to be recorded, Decision\.ok must be/, "", adding("interface Decision { /** @record */ ok: boolean }")],
    [/the record has its own node/, "", adding("interface Decision { /** @record */ node: u32 }")],
    [
      /Move\.mark is what balance left/,
      "",
      'enum Mark { A = "a" }\nexport function vetoesMove(move: Move): boolean { return move.mark === Mark.A; }',
    ],
    [/index\.ts:1:1: @explain names \{nothing\}/, "", "", "// @explain {nothing}\n"],
  ])("is refused with %s", async (message, ...parts) => {
    await expect(loadModel(policy(...parts))).rejects.toThrow(message);
  });

  it("leaves a policy.ts of an older copy's own alone", async () => {
    const copy = secondReleaseCopy([
      "fair.ts",
      "export const HUNGER_RATIO = 5;",
      'import { HUNGER_RATIO } from "./policy.js";',
    ]);
    writeFileSync(join(copy, "policy.ts"), "export const HUNGER_RATIO = 7;\n");
    expect((await (await loadModel(copy)).translation()).header).toMatch(/MLB_HUNGER_RATIO\s+7/);
  });
});

it.each(["listing", "repaired"])(
  "%s decides, keeps and marks as the second release's did, whatever sleeps",
  async (variant) => {
    const released = (await loadModel(secondReleaseCopy())).core;
    let actions = 0;
    for (const block of fuzzSource({ intervals: 2900, seed: 27 }, { params: { variant } }).trials()) {
      for (const trial of block) {
        const example = caseOf([trial], shippedCore.schema);
        const [{ params, state }, interval] = [headerOf(example), traceIntervalOf(example.intervals[0])];
        const [now, then] = [shippedCore, released].map((core) => {
          const balancer = new Balancer(params, { state, core });
          const { outcome, marks } = balancer.stepAndMark(interval);
          return JSON.stringify([
            outcome.decision,
            outcome.tasks,
            [...marks.tasks].filter(
              ([pid]) => !interval.tasks.some((task) => task.pid === pid && task.asleep),
            ),
            [...marks.intensiveCpus],
            balancer.state(),
          ]);
        });
        expect(now).toBe(then);
        shippedCore.balance(trial.params, trial.state, trial.interval, trial.decision);
        actions += trial.decision.actions.length;
      }
    }
    expect(actions).toBeGreaterThan(1000);
  },
);
