// Models whose lists are very short, or very long.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { footprintOf } from "../../../kernel-patch/model-copy/footprint.js";
import { loadModel } from "../../../kernel-patch/model-copy/load.js";
import { SHIM } from "../../../verify/differential/backends/native-build.js";
import { verifyJson } from "../../support/cores.js";
import { generate, refusal } from "../../support/generate.js";
import {
  EVERYTHING,
  firstReleaseCopy,
  oneFileCopy,
  placeOf,
  secondReleaseCopy,
} from "../../support/policies.js";
import { scratchDirectory } from "../../support/scratch.js";
import { toyTree } from "../../support/toy-tree.js";

const cutTo = ({ window, prediction, intensive, tasks, queues, words }) =>
  oneFileCopy(
    [
      /window: List<u32, 64>; intensive: List<Cpu, 8192>/,
      `window: List<Int<0, ${prediction}>, ${window}>; intensive: List<Cpu, ${intensive}>`,
    ],
    ["Span<Task, 65536>", `Span<Task, ${tasks}>`],
    ["Span<Runqueue, 8192>", `Span<Runqueue, ${queues}>`],
    [/Span<u32, 256>/g, `Span<u32, ${words}>`],
  );

const ROOMY = { window: 64, prediction: 8192, intensive: 8192, tasks: 65536, queues: 8192, words: 256 };

test("the fuzzer gives a model no more than its types hold, however little that is", async () => {
  const sizes = Object.entries(ROOMY).map(([name, most]) => [name, fc.constantFrom(1, 2, 3, 33, most, most)]);
  const property = fc.asyncProperty(fc.record(Object.fromEntries(sizes)), async (drawn) => {
    const { json, stderr } = await verifyJson(
      "--backend",
      "native",
      "--fuzz",
      "600",
      "--model",
      cutTo(drawn),
    );
    expect(json, stderr).toMatchObject({ result: "identical", intervals: 600 });
  });
  const examples = [[{ ...ROOMY, window: 1, intensive: 1 }]];
  await fc.assert(property, {
    numRuns: Number(process.env.MLB_TEST_RUNS ?? 4),
    examples,
    endOnFailure: true,
  });
});

test("a type with no room for one CPU is refused at its line", async () => {
  const copy = cutTo({ ...ROOMY, prediction: 0 });
  await expect(loadModel(copy)).rejects.toThrow(
    new RegExp(
      `${placeOf(copy, "index.ts", "interface State")}:\\d+: the type of State.window leaves no room`,
    ),
  );
});

test("generate says what the kernel will allocate, and refuses a model of 2 GB at its list", async () => {
  const { code, stderr } = await generate(toyTree(), "--model", secondReleaseCopy());
  expect(code, stderr).toBe(0);
  expect(stderr).toContain(
    "the kernel allocates 1.7 MiB for this model, 33 KiB more for each node, and 7 KiB more for each CPU.",
  );

  expect(await refusal(toyTree(), "--model", secondReleaseCopy("huge-list"))).toMatch(
    /probe.ts:3:\d+: .* would allocate 1909.\d MiB for this model, and the limit is 128 MiB. This list takes 1907.4 MiB/,
  );
});

test.each(["State", "Task", "Runqueue", "Interval", "Decision"])(
  "a huge list in %s is refused too",
  async (struct) => {
    const items = ["Task", "Runqueue"].includes(struct) ? 1e6 : 1e8;
    const copy = oneFileCopy([`export interface ${struct} {`, `$&\n  huge: List<u32, ${items}>;\n`]);
    expect(await refusal(toyTree(), "--model", copy)).toContain(`${placeOf(copy, "index.ts", "huge:")}:`);
  },
);

test("the figures are the compiler's", async () => {
  const { header, layout } = await (await loadModel(firstReleaseCopy(...EVERYTHING))).translation();
  const size = (name) => `sizeof(struct mlb_${name})`;
  const figures = [
    ["params", "interval", "decision", "scratch"].map(size).join(" + "),
    `${size("state")} + sizeof(((struct mlb_state *)0)->intensive)`,
    `${size("runqueue")} + 64 * (${size("task")} + 24 + 2 * (${size("task_memory")} + 32))`,
  ];
  const cwd = scratchDirectory();
  const main = `int printf(const char *, ...); int main(void) { printf("[%zu, %zu, %zu]", ${figures}); }`;
  writeFileSync(join(cwd, "sizes.c"), header + main);
  execFileSync("gcc", ["-I", SHIM, "-o", "sizes", "sizes.c"], { cwd });
  expect(Object.values(footprintOf(layout))).toEqual(JSON.parse(execFileSync(join(cwd, "sizes"))));
});
