// Policies of one file, with no veto and no parameters, in a running kernel.
import { join } from "node:path";
import { expect, test } from "vitest";
import { Recording } from "../../../verify/live/recording.js";
import { mlb } from "../../support/cli.js";
import { firstTry, remembering } from "../../support/one-file.js";
import { scratchDirectory } from "../../support/scratch.js";
import { KERNELS } from "./kernels.js";
import { scenario } from "./scenario.js";

test.each(KERNELS)("Distributed Intensity passes mlb live on %s", async (kernel) => {
  const [model, trace] = [["--model", firstTry()], join(scratchDirectory(), "live.jsonl")];
  const flags = ["--kernel", kernel, "--intervals", "40", "--trace", trace, "--no-kvm", "--json"];
  const { code, stdout, stderr } = await mlb("live", ...flags, ...model);
  expect(code, stderr + stdout).toBe(0);
  const { result, intervals, swaps, observed } = JSON.parse(stdout);
  expect(result).toBe("identical");
  expect(observed.swapsSeen).toBeGreaterThan(0);
  const verified = await mlb("verify", "--backend", "native", "--json", trace, ...model);
  expect(JSON.parse(verified.stdout)).toMatchObject({ result: "identical", intervals, swaps });
});

scenario("a policy with no veto remembers its tasks", { copy: remembering }, async (stage) => {
  const { machine, recording, core } = stage;
  const task = await machine.spawn("silent", "1");
  await stage.switchOn();
  await recording.next(6);
  expect(recording.intervals.slice(0, 6).map(({ decision }) => decision.oldest)).toEqual([1, 2, 3, 4, 5, 6]);
  const status = await machine.status();
  expect(Object.keys(status).filter((key) => /^node|veto/.test(key))).toEqual([
    "node0.nr_cpus",
    "node0.oldest",
  ]);

  await machine.agent.call("stream");
  const late = await Recording.start(machine, core);
  await late.next(2);
  expect(late.steps[0].header.state[0].taskMemory[task.pid].seen).toBeGreaterThanOrEqual(6);
  expect(late.mismatch).toBeUndefined();
  await machine.kill([task]);
});
