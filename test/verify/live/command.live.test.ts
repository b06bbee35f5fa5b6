import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadModel } from "../../../kernel-patch/model-copy/load.js";
import { buildLiveKernel, seriesForGuest } from "../../../verify/live/live-kernel.js";
import { runOnKernel } from "../../../verify/live/run.js";
import { mlb } from "../../support/cli.js";
import { scratchDirectory } from "../../support/scratch.js";
import { KERNELS, liveKernel } from "./kernels.js";

function replaced(text, from, to) {
  expect(text).toContain(from);
  return text.replace(from, to);
}

async function editedModel(file, from, to) {
  const directory = scratchDirectory();
  await mlb("init", directory);
  writeFileSync(join(directory, file), replaced(readFileSync(join(directory, file), "utf8"), from, to));
  return directory;
}

const LOWER_LEVEL = [
  "contention.ts",
  "mulDiv(bufferFull, MILLION, traffic)",
  "mulDiv(bufferFull, MILLION - 1000, traffic)",
];

test.each(KERNELS)("mlb live finds identical decisions and real swaps on %s", async (kernel) => {
  const trace = join(scratchDirectory(), "live.jsonl.gz");
  const { code, stdout, stderr } = await mlb(
    "live",
    "--kernel",
    kernel,
    "--trace",
    trace,
    "--no-kvm",
    "--json",
  );
  expect(code, stderr).toBe(0);
  const { result, intervals, swaps, observed } = JSON.parse(stdout);
  expect(result).toBe("identical");
  expect(intervals).toBeGreaterThanOrEqual(100);
  expect(observed.swapsSeen).toBeGreaterThanOrEqual(3);
  const verified = await mlb("verify", "--backend", "native", "--json", trace);
  expect(JSON.parse(verified.stdout)).toMatchObject({ result: "identical", intervals, swaps });
});

test("a kernel that was built from another model diverges", async () => {
  const model = await loadModel(await editedModel(...LOWER_LEVEL));
  const run = await runOnKernel(await liveKernel(KERNELS[0]), "test", {
    kernel: KERNELS[0],
    model,
    intervals: 20,
  });
  expect(run.result).toBe("diverged");
  expect(run.mismatch.model.levelPpm).toBeLessThan(run.mismatch.kernel.levelPpm);
});

test("glue that claims its swaps and drops them fails, and so does its warning", async () => {
  const [kernel, model] = [KERNELS[0], await loadModel()];
  const files = new Map((await seriesForGuest(kernel, model)).files);
  const glue = "kernel/sched/mlb_migrate.c";
  const broken = replaced(
    `${files.get(glue)}`,
    "made = sched_mlb_try_swap(step, action);",
    "made = WARN_ON_ONCE(action->pid) || sched_mlb_try_swap(step, action);",
  );
  files.set(glue, Buffer.from(broken));

  const run = await runOnKernel(await buildLiveKernel({ kernel, files }), "test", {
    kernel,
    model,
    intervals: 30,
  });
  expect(run).toMatchObject({ result: "failed", mismatch: undefined });
  expect(run.observed.swapsMade).toBeGreaterThan(0);
  expect(run.problems).toEqual([
    expect.stringMatching(/^the kernel decided on \d+ swaps, and \/proc showed \d+ of them/),
    expect.stringContaining("were not gathered"),
    expect.stringMatching(/reported a fault:\n.*WARNING: .*sched_mlb_(make_swap|carry_out)/),
  ]);
});
