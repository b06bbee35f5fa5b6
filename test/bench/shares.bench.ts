// Each group's share of the CPU time, simulated and in a live guest. Usage: npm run bench -- shares [KERNEL]
import { loadModel } from "../../kernel-patch/model-copy/load.js";
import { defineScenario } from "../../model/index.js";
import { runLive } from "../../verify/index.js";
import { SHARE_SCENARIOS, shareSpec, sharesOf, simulatedRuns } from "../support/share-scenarios.js";

const [kernel = "/usr/src/linux-source-6.1.tar.xz"] = process.argv.slice(2);
const model = await loadModel();
const listed = (shares) =>
  Object.values(shares)
    .map((share) => share.toFixed(1))
    .join(":");

const SEEDS = 40;
const gapBetween = (live, simulated) =>
  Number(Math.max(...Object.keys(live).map((name) => Math.abs(live[name] - simulated[name]))).toFixed(1));

const rows = [];
for (const name of SHARE_SCENARIOS) {
  for (const policy of ["cfs", "mlb"]) {
    console.error(`${name}, under ${policy}`);
    const spec = shareSpec(name);
    const run = await runLive({ kernel, model, policy, scenario: defineScenario(spec, name) });
    if (run.result !== "identical") throw new Error(`${run.result}: ${run.problems.join("\n")}`);
    const [live, runs] = [sharesOf(run.observed.tasks), simulatedRuns(spec, policy, SEEDS)];
    rows.push({
      name,
      policy,
      live: listed(live),
      simulated: listed(sharesOf(runs.flat())),
      "gap (points)": gapBetween(live, sharesOf(runs.flat())),
      "to the nearest seed": Math.min(...runs.map((tasks) => gapBetween(live, sharesOf(tasks)))),
    });
  }
}
console.table(rows);
