// Models that go wrong, and what finds that before a kernel does.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadModel } from "../../../kernel-patch/model-copy/load.js";
import { mlb } from "../../support/cli.js";
import { editedCore, HEADER, quietInterval, traceFile, verifyJson } from "../../support/cores.js";
import { generate } from "../../support/generate.js";
import { atEnd, COOLDOWN, declare, firstReleaseCopy, MISTAKES, placeOf } from "../../support/policies.js";
import { scratchDirectory } from "../../support/scratch.js";
import { toyTree } from "../../support/toy-tree.js";

const native = (...args: string[]) => verifyJson("--backend", "native", ...args);

test.each([
  ["25-bug-endless", "model-error", "runqueues.ts:37", "used up its budget"],
  ["26-bug-false-checked", "model-error", "balance.ts:137", "-1 is outside 0 to 8192"],
  ["30-bug-ignores-affinity", "invariant", "runqueues.ts:93", "a swap breaks no affinity"],
  ["31-bug-slow-counter", "model-error", "balance.ts:138", "the list is full at 4096 items"],
])(
  "%s is found by fuzzing, with its line and a small input, and generate warns",
  async (edit, kind, place, cause) => {
    const model = firstReleaseCopy(edit);
    const { code, json } = await native("--fuzz", "20000", "--model", model);
    expect({ code, result: json.result }).toEqual({ code: 1, result: "failed" });
    expect(json.finding).toMatchObject({
      kind,
      place,
      reproducer: { reproduces: true, intervals: 1, fault: { place } },
    });
    expect(json.finding.message).toContain(cause);
    expect(json.finding.reproducer.tasks).toBeLessThan(6);

    const generated = await generate(toyTree(), "--model", model);
    expect(generated.code).toBe(0);
    expect(generated.stderr).toMatch(new RegExp(`warning: in a short fuzzing run, .*${place}.*${cause}`));
  },
);

test.each([
  [
    "in State",
    [declare("State", "tick: u32;"), atEnd("state.tick = checked(state.tick + 1, U32_MAX); // HERE")],
    "State.tick",
  ],
  [
    "in a task's memory",
    [
      ...COOLDOWN,
      declare("TaskMemory", "age: u32;"),
      atEnd(`for (const queue of interval.queues)
        for (const { memory } of queue.tasks) memory.age = checked(memory.age + 1, U32_MAX); // HERE`),
    ],
    "memory.age",
  ],
])("a counter %s that would take centuries to overflow is found", async (_where, edits, path) => {
  const model = firstReleaseCopy(...edits);
  const { json } = await native("--fuzz", "2000", "--model", model);
  expect(json.finding).toMatchObject({
    place: placeOf(model, "balance.ts", "HERE"),
    reproducer: { reproduces: true },
  });
  expect(json.finding.history).toContain(`${path} kept growing`);
});

test("long runs raise no alarm for state that a model keeps in order by itself", async () => {
  const model = firstReleaseCopy(
    declare(
      "State",
      "tick: u32;\n  stamp: u32;\n  turn: u32;\n  keys: List<u32, 9999>;\n  values: List<u32, 9999>;",
    ),
    atEnd(`state.tick = Math.min(state.tick + 1, U32_MAX);
      if (decision.actions.length > 0) state.stamp = state.tick;
      decision.topPid = checked(state.tick - state.stamp, U32_MAX);
      state.turn = checked(state.turn + 1, 700) % 700;
      if (state.keys.length < 50) { state.keys.push(1); state.values.push(2); }
      decision.raw = checked(state.keys.length - state.values.length, 0);`),
  );
  expect((await native("--fuzz", "2000", "--model", model)).json.result).toBe("identical");
  expect((await generate(toyTree(), "--model", model)).stderr).not.toContain("fuzzing");
});

test("a step and a veto fail at their lines in the module too", async () => {
  const model = firstReleaseCopy(...MISTAKES);
  const { code, json } = await verifyJson("--model", model);
  expect(code).toBe(1);
  expect(json).toMatchObject({ result: "failed", backend: "module" });
  expect(json.finding).toMatchObject({
    source: "veto",
    place: placeOf(model, "veto.ts", "VETO"),
    move: { mark: "cursed" },
  });
  expect(json.finding.message).toContain("its budget of 1024 rounds");

  const endless = await verifyJson(
    "--fuzz",
    "100",
    "--no-shrink",
    "--model",
    firstReleaseCopy("25-bug-endless"),
  );
  expect(endless.json).toMatchObject({ result: "failed", finding: { place: "runqueues.ts:37" } });
});

test("a C that does not fail where the model does, or fails where it does not, has diverged", async () => {
  const model = firstReleaseCopy("26-bug-false-checked");
  const { header, source } = await (await loadModel(model)).translation();
  const core = scratchDirectory();
  writeFileSync(join(core, "mlb_core.h"), header);
  writeFileSync(join(core, "mlb_core.c"), source.replace("balance.ts:137", "balance.ts:1"));
  const trace = traceFile(HEADER, quietInterval());
  expect((await native(trace, "--model", model, "--core", core)).json).toMatchObject({
    result: "diverged",
    finding: { message: "the model fails at balance.ts:137, and the C fails at balance.ts:1" },
  });

  const strict = await editedCore([
    "count + queue->task_count > MLB_MAX_TASKS",
    "count + queue->task_count > 1",
  ]);
  expect((await native(trace, "--core", strict)).json.finding.message).toBe(
    "the model does not fail, and the C fails at paper/tasks.ts:45",
  );
});

test("a C that draws on the budget unlike the model has diverged", async () => {
  const { verify } = await import("../../../verify/differential/verify.js");
  const model = await loadModel();
  const translation = await model.translation();
  const source = translation.source.replaceAll("watch->spent += queue->nr_tasks;", "");
  const { finding } = await verify({
    model: { ...model, translation: async () => ({ ...translation, source }) },
    backend: "native",
    savePath: join(scratchDirectory(), "found.jsonl"),
  });
  expect(finding.message).toBe("the C and the model draw differently on the budget");
});

test("a core that takes no watch, as the first release wrote it, can still be verified", async () => {
  const withoutWatch =
    "void mlb_balance(const struct mlb_params *params, struct mlb_state *state, const struct mlb_interval *interval, struct mlb_decision *decision)";
  const model = firstReleaseCopy();
  const { header, source } = await (await loadModel(model)).translation();
  const wrapper = `${withoutWatch} { struct mlb_watch watch = { .budget = -1ULL >> 9 }; watched(&watch, params, state, interval, decision); }`;
  const core = scratchDirectory();
  writeFileSync(
    join(core, "mlb_core.c"),
    source.replace("void mlb_balance(", "static void watched(") + wrapper,
  );
  writeFileSync(join(core, "mlb_core.h"), header.replace(/void mlb_balance\([^)]*\)/, withoutWatch));
  expect((await native("--model", model, "--core", core)).json.result).toBe("identical");
});

test("the shipped model's worst case stays within the budget", async () => {
  // Every round searches 3,000 tasks, half of which are pinned to a CPU that takes 250 words to find.
  const tasks = Array.from({ length: 3000 }, (_, pid) => ({
    pid,
    cpu: pid < 2000 ? 8000 : 8001,
    runtimeNs: 1000,
    traffic: pid < 1000 ? 200 : pid < 2000 ? 150 : 1,
    allowed: pid < 1000 ? "8000" : undefined,
  }));
  const header = { ...HEADER, state: [{ domain: 0, window: [], intensive: [8001] }] };
  const trace = traceFile(header, { ...quietInterval(), cpus: "8000-8001", bufferFull: 10, tasks });
  expect((await native(trace)).json).toMatchObject({ result: "identical", swaps: 1000 });
});

test("the simulator and replay name the line too", async () => {
  const model = ["--model", firstReleaseCopy("26-bug-false-checked")];
  const replayed = await mlb("replay", traceFile(HEADER, quietInterval()), ...model);
  expect(replayed.stderr).toContain("a trace.jsonl:2: the model failed at balance.ts:137: -1 is outside");
  const overrun = ["--model", firstReleaseCopy(...MISTAKES), "--param", "mistake=overrun"];
  expect((await mlb("simulate", "dynamic", ...overrun)).stderr).toMatch(
    /at 20 s, the model failed at balance.ts:\d+: the list is full/,
  );
});
