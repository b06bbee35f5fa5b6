// Each group's share of the CPU time, simulated and in a live guest.
// Usage: npm run bench -- shares [KERNEL] [off,repaired,fair] [REGEXP OF NAMES]
import { loadModel } from "../../kernel-patch/model-copy/load.js";
import { defineScenario } from "../../model/index.js";
import { runLive } from "../../verify/index.js";
import { SHARE_SCENARIOS, shareSpec, sharesOf, simulatedRuns } from "../support/share-scenarios.js";

const [kernel = "/usr/src/linux-source-6.1.tar.xz", settings = "off,repaired,fair", only = ""] =
  process.argv.slice(2);
const model = await loadModel();
const listed = (shares) =>
  Object.values(shares)
    .map((share) => share.toFixed(1))
    .join(":");

const SEEDS = 40;
const gapBetween = (live, simulated) =>
  Number(Math.max(...Object.keys(live).map((name) => Math.abs(live[name] - simulated[name]))).toFixed(1));

const rows = [];
for (const name of SHARE_SCENARIOS.filter((each) => new RegExp(only).test(each))) {
  for (const setting of settings.split(",")) {
    console.error(`${name}: ${setting}`);
    const [policy, spec] = setting === "off" ? ["cfs", shareSpec(name)] : ["mlb", shareSpec(name, setting)];
    const run = await runLive({ kernel, model, policy, scenario: defineScenario(spec, name) });
    if (run.result !== "identical") throw new Error(`${run.result}: ${run.problems.join("\n")}`);
    const [live, runs] = [sharesOf(run.observed.tasks), simulatedRuns(spec, policy, SEEDS)];
    rows.push({
      name,
      setting,
      live: listed(live),
      simulated: listed(sharesOf(runs.flat())),
      "gap (points)": gapBetween(live, sharesOf(runs.flat())),
      "to the nearest seed": Math.min(...runs.map((tasks) => gapBetween(live, sharesOf(tasks)))),
    });
  }
}
console.table(rows);
