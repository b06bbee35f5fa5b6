// What a copy of the first release gains by declaring it, in each command.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { loadModel } from "../../../kernel-patch/model-copy/load.js";
import { MOVE_INPUTS, QUEUE_INPUTS, TASK_INPUTS } from "../../../model/schema/catalogue.js";
import { mlb } from "../../support/cli.js";
import { traceFile, verifyJson } from "../../support/cores.js";
import { applied, refusal } from "../../support/generate.js";
import { EVERYTHING, firstReleaseCopy } from "../../support/policies.js";
import { repl } from "../../support/repl.js";
import { ALGORITHM_CASES, scratchDirectory, scratchFile } from "../../support/scratch.js";
import { contentsUnder, toyTree } from "../../support/toy-tree.js";

const everything = () => ["--model", firstReleaseCopy(...EVERYTHING)];

const linesOf = (path) =>
  readFileSync(path, "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

test("a model that declares everything verifies in the module", async () => {
  const model = everything();
  expect((await loadModel(model[1])).core.schema.inputs).toEqual({
    task: Object.keys(TASK_INPUTS),
    queue: Object.keys(QUEUE_INPUTS),
    move: Object.keys(MOVE_INPUTS),
  });
  const { json, stderr } = await verifyJson("--fuzz", "3000", ...model);
  expect(json, stderr).toMatchObject({ result: "identical", intervals: 3000, backend: "module" });
  expect(Math.min(json.swaps, json.actions.move)).toBeGreaterThan(100);
});

test("smaller limits reach the fuzzer, the shipped traces and validation", async () => {
  const model = firstReleaseCopy(
    ["limits.ts", /MAX_WINDOW = \d+/, "MAX_WINDOW = 32"],
    ["limits.ts", /MAX_CPUS = \d+/, "MAX_CPUS = 64"],
    ["limits.ts", /LAST_CPU = \d+/, "LAST_CPU = 63"],
  );
  const fuzzed = await verifyJson("--backend", "native", "--fuzz", "1000", "--model", model);
  expect(fuzzed.json, fuzzed.stderr).toMatchObject({ result: "identical", intervals: 1000 });
  const wide = traceFile(
    { mlbTrace: 1, params: { inclinationPpm: 1, baselinePpm: 0 } },
    { durationNs: 1, cpus: "0-64", bufferFull: 0, traffic: 0, tasks: [] },
  );
  expect((await mlb("replay", wide, "--model", model)).stderr).toMatch(/:2: cpus: .*63/);
  expect((await mlb("replay", wide, "--model", model, "--param", "window=33")).stderr).toContain("1 to 32");
});

test("a divergence that needs an input and a memory shrinks to a trace that has them", async () => {
  const model = everything();
  const { header, source } = await (await loadModel(model[1])).translation();
  const core = scratchDirectory();
  const fault = "if (task->nice < 0 && task->memory->smoothed > 0) task->memory->cooldown = 9;\n\t$&";
  writeFileSync(join(core, "mlb_core.h"), header);
  writeFileSync(join(core, "mlb_core.c"), source.replace("task->intensity = 0;", fault));
  const saved = join(scratchDirectory(), "found.jsonl");
  const flags = ["--backend", "native", ...model];
  expect((await mlb("verify", ...flags, "--core", core, "--fuzz", "2000", "--save", saved)).code).toBe(1);

  const [{ state }, { tasks, queues }] = linesOf(saved);
  expect(tasks).toEqual([expect.objectContaining({ nice: expect.toSatisfy((nice) => nice < 0) })]);
  expect([tasks[0].weight, tasks[0].tgid, queues]).toEqual([undefined, undefined, undefined]);
  expect(Object.keys(state[0].taskMemory)).toEqual([`${tasks[0].pid}`]);
  expect((await verifyJson(saved, ...flags, "--core", core)).json.result).toBe("diverged");
  expect((await verifyJson(saved, ...flags)).json.result).toBe("identical");
});

describe("a new parameter", () => {
  const SETTINGS = ["thresholdPercent=7", "guards_cache=false", "mood=restless", "bias=-9"];
  const FLAGS = SETTINGS.flatMap((setting) => ["--param", setting]);

  test("is built into the patch, described there, and kept by an update", async () => {
    const model = everything();
    const tree = await applied(toyTree(), ...model, ...FLAGS);
    const files = contentsUnder(tree);
    const code = files["kernel/sched/mlb_params.c"];
    expect(code).toMatch(/mlb_threshold_percent_param = \{\s+.value = 7,\s+.min = 0,\s+.max = 100,/);
    expect(code).toMatch(/mlb_guards_cache_param = \{\s+.value = false,/);
    expect(code).toMatch(/mlb_mood_param = \{\s+.value = MLB_MOOD_RESTLESS,/);
    expect(code).toContain("module_param_cb(threshold_percent,");
    const page = files["Documentation/scheduler/sched-mlb.rst"];
    expect(page).toContain(
      "``threshold_percent``\n  A task is intensive above this share of the average.\n  From 0 to 100; default 7.",
    );
    expect(page).toContain("\\ .. note:\\: a _link\\_ \\|");
    expect(page).toContain("Of \\*all\\* moods, the \\`least\\` calm:\\:");

    await applied(tree, "--update", ...model, "--param", "bias=2");
    const updated = contentsUnder(tree)["kernel/sched/mlb_params.c"];
    expect(updated).toBe(code.replace(".value = -9,", ".value = 2,"));
  });

  test("goes into a simulation's trace, which then replays and verifies", async () => {
    const [model, trace] = [everything(), join(scratchDirectory(), "run.jsonl")];
    await mlb("simulate", "i7-2600-mix1", "--duration", "20", "--trace", trace, ...model, ...FLAGS);
    expect(linesOf(trace)[0].params).toMatchObject({
      ...{ thresholdPercent: 7, guardsCache: false, mood: "restless", bias: -9 },
      patienceNs: 5e9,
    });
    expect((await verifyJson(trace, "--backend", "native", ...model)).json.result).toBe("identical");
    const level = async (...flags) =>
      JSON.parse((await mlb("replay", trace, "--json", ...model, ...flags)).stdout.split("\n")[0]).levelPpm;
    // This model adds its bias to the level.
    expect((await level("--param", "bias=1")) - (await level())).toBe(10);
  });

  test.each([
    ["thresholdPercent=101", /--param thresholdPercent: .*0 to 100.*101/],
    ["mood=cross", /--param mood: .*calm.*restless.*cross/],
    ["guardsCache=2", /--param guardsCache: .*true/],
    ["nothing=1", /no parameter "nothing"; it has .*thresholdPercent/],
  ])("%s is refused by every command", async (setting, message) => {
    const flags = [...everything(), "--param", setting];
    for (const command of [
      ["replay", ALGORITHM_CASES],
      ["verify", "--fuzz", "1"],
      ["simulate", "dynamic"],
      ["live", "--kernel", toyTree()],
    ]) {
      expect(await mlb(...command, ...flags)).toMatchObject({
        code: 2,
        stderr: expect.stringMatching(message),
      });
    }
    expect(await refusal(toyTree(), ...flags)).toMatch(message);
  });
});

test("a scenario and the REPL set a new parameter, and the REPL shows state and memory", async () => {
  const tasks = [{ program: "lbm", count: 2 }];
  const scenario = scratchFile(
    "scenario.json",
    JSON.stringify({ mlbScenario: 1, durationSeconds: 9, machine: { cpus: 2 }, params: { bias: 4 }, tasks }),
  );
  const { stdout, stderr } = await repl(
    [`reload(${JSON.stringify(everything()[1])})`, `scenario(${JSON.stringify(scenario)})`, "step()"]
      .concat('set("mood", "restless")', "step()", "show()", "state()", "")
      .join("\n"),
  );
  expect(stderr).toBe("");
  expect(stdout).toMatch(/lbm 1 \{smoothed=\d+ cpus=\[\d,\d\] cooldown=0\}/);
  expect(stdout).toMatch(/^state of domain 0: node=\d+ wasBusy=/m);
  expect(stdout).toContain(
    '[{"mood":"calm","recent":[4],"total":5000000000},{"mood":"restless","recent":[4],"total":5000000000}]',
  );
  expect(stdout).toMatch(/^ {2}pid 2: smoothed=\d+/m);
});
