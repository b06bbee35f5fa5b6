// Edits that were written as they came naturally, without the subset in mind.
import { expect, test } from "vitest";
import { resolvePlatform } from "../../../formats/platform/resolve.js";
import { loadModel } from "../../../kernel-patch/model-copy/load.js";
import { generateSeries } from "../../../kernel-patch/series/generate.js";
import { verifyJson } from "../../support/cores.js";
import { declare, firstReleaseCopy, oneFileCopy } from "../../support/policies.js";
import { toyTree } from "../../support/toy-tree.js";

const refusalOf = (...edits) =>
  loadModel(firstReleaseCopy(...edits)).then(
    () => "accepted",
    (error) => error.message,
  );

test("thresholds, medians, helpers, patterns, methods, tables, enums and averages translate, and verify", async () => {
  const together = [
    ["01-threshold", "08-median", "14-helper-file", "15-switch-destructure", "16-array-methods"],
    ["18-lookup-table", "19-numeric-enum", "40-signed-ewma"],
  ];
  for (const edits of together) {
    const { json, stderr } = await verifyJson(
      "--backend",
      "native",
      "--fuzz",
      "3000",
      "--model",
      firstReleaseCopy(...edits),
    );
    expect(json, stderr).toMatchObject({ result: "identical", intervals: 3000 });
  }
});

test("a Map is refused once, with what to write in its place", async () => {
  const lines = (await refusalOf("05-cooldown-map")).split("\n").slice(1);
  expect(lines).toEqual([
    expect.stringMatching(/balance.ts:129:3: .*\[out-of-range\]$/),
    expect.stringMatching(/types.ts:47:13: .*`readonly memory: TaskMemory`.*\[allocation\]$/),
  ]);
});

test.each([
  ["12-one-way-move", ["out-of-bounds", "out-of-range", "out-of-range", "out-of-range", "out-of-range"]],
  ["22-bug-overflow", ["out-of-range", "inexact"]],
])("%s is refused only for what may overflow, all in one run", async (edit, names) => {
  expect([...(await refusalOf(edit)).matchAll(/\[([a-z-]+)\]$/gm)].map(([, name]) => name)).toEqual(names);
});

test("a shift of a load gets a warning", async () => {
  const { warnings } = await loadModel(firstReleaseCopy("35-load-shift"));
  expect(warnings[0]).toMatch(/ranking.ts:10:10: .*`Math.floor\(queue.load \/ 1024\)`/);
});

test("the veto has no room for a local list", async () => {
  const edit = [
    "veto.ts",
    "  const intensive =",
    "  for (const n of [1, 2].filter((n) => n > 1)) if (n === move.toTasks) return false;\n$&",
  ];
  expect(await refusalOf(edit)).toMatch(/veto.ts:30:\d+: the veto runs on many CPUs at once/);
});

test("State may not point at an action, which the next step makes anew", async () => {
  const edits = [
    declare("State", "past: List<Past, 2>;"),
    ["types.ts", /$/, "export interface Past { readonly action: Action }"],
  ];
  expect(await refusalOf(...edits)).toContain("State.past outlives its step");
});

test("a parameter may be a numeric enum, with its default by name", async () => {
  const edits = [
    declare("Params", "/** @default Heat.Hot */\n  readonly heat: Heat;"),
    ["types.ts", /$/, "export enum Heat { Cold, Warm, Hot }"],
  ];
  const { core } = await loadModel(firstReleaseCopy(...edits));
  expect(core.schema.params[0]).toMatchObject({ name: "heat", type: { min: 0, max: 2 }, default: 2 });
});

test("a model that never reads the buffer-full count holds no counter for it, and needs no calibration", async () => {
  const platform = await resolvePlatform("zen4");
  const seriesOf = async (...edits) =>
    generateSeries({ kernel: toyTree(), model: await loadModel(oneFileCopy(...edits)), platform });
  const { files } = await seriesOf();
  expect(`${files.get("kernel/sched/mlb_internal.h")}`).toContain(
    "#define SCHED_MLB_NR_HELD\tSCHED_MLB_BUFFER_FULL",
  );

  const inComparator = ["a.pid - b.pid", "(interval.bufferFull > 9 ? 1 : -1) * (a.pid - b.pid)"];
  await expect(seriesOf(inComparator)).rejects.toThrow("run mlb calibrate");
});
