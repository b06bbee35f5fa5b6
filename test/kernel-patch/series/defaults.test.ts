import { expect, it } from "vitest";
import { loadModel } from "../../../kernel-patch/model-copy/load.js";
import { generateSeries } from "../../../kernel-patch/series/generate.js";
import { Balancer, builtInScenario, DEFAULT_PARAMS, PLATFORMS } from "../../../model/index.js";
import { mlb } from "../../support/cli.js";
import { HEADER, quietInterval, traceFile } from "../../support/cores.js";
import { firstReleaseCopy } from "../../support/policies.js";
import { toyTree } from "../../support/toy-tree.js";

async function builtIn(platform, directory?: string) {
  const { files } = await generateSeries({ kernel: toyTree(), model: await loadModel(directory), platform });
  const text = files.get("kernel/sched/mlb_params.c").toString();
  const value = (name: string) => new RegExp(`mlb_${name}_param = \\{\\s+\\.value = (\\w+)`).exec(text)?.[1];
  return [value("variant"), value("baseline_ppm")];
}

it("builds fair into a patch for every platform, with its constants if it has any", async () => {
  for (const platform of PLATFORMS)
    expect(await builtIn(platform)).toEqual([
      "MLB_VARIANT_FAIR",
      `${platform.constants?.baselinePpm ?? "U32_MAX"}`,
    ]);
});

it("builds repaired into the patch of a copy that has no fair, and asks for its constants", async () => {
  const copy = firstReleaseCopy();
  expect((await builtIn(PLATFORMS[0], copy))[0]).toBe("MLB_VARIANT_REPAIRED");
  await expect(builtIn(PLATFORMS.at(-1), copy)).rejects.toThrow("mlb calibrate");
});

it("simulates fair, and keeps repaired for a Balancer and for a trace that names none", async () => {
  const variants = [builtInScenario("dynamic").params, new Balancer(HEADER.params).params, DEFAULT_PARAMS];
  expect(variants.map(({ variant }) => variant)).toEqual(["fair", "repaired", "repaired"]);
  const stopWith = async (...flags) =>
    JSON.parse((await mlb("replay", traceFile(HEADER, quietInterval()), "--json", ...flags)).stdout).stop;
  expect([await stopWith(), await stopWith("--param", "variant=fair")]).toEqual(["no-contention", "planned"]);
});
