// What the checks and the budget cost a step: the C (gcc -O2) beside itself with their lines taken out.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { importBuilt } from "../support/built.js";
import { median, SCENARIOS, timerFlags, timeSteps } from "./steps.js";

const { withScratchDirectory } = await importBuilt("host/files.js");
const { loadModel, withWatch } = await importBuilt("kernel-patch/model-copy/load.js");
const { checkLinesOf } = await importBuilt("kernel-patch/translator/checks/in-source.js");
const { subjectOf } = await importBuilt("verify/differential/backends/backend.js");
const { buildNative } = await importBuilt("verify/differential/backends/native-build.js");

const model = await withWatch(await loadModel());
const translation = await model.translation();
const subject = subjectOf(translation);

function uncheckedSource({ source, layout }) {
  const checks = checkLinesOf(source);
  const renames = layout.functions.map(
    ({ cName }) => `#define ${cName} ${cName.replace("mlb", "unchecked")}`,
  );
  return [...renames, ...source.split("\n").filter((_, index) => !checks.has(index + 1))].join("\n");
}

await withScratchDirectory(async (directory: string) => {
  const unchecked = join(directory, "unchecked.c");
  writeFileSync(unchecked, uncheckedSource(translation));
  const program = await buildNative(subject, [...timerFlags("checks-timer.c"), unchecked]);
  const setting = { program, subject, core: model.core, timesPath: join(directory, "times") };
  for (const [name, scenario] of Object.entries(SCENARIOS)) {
    console.log(name);
    for (const cpus of [102, 1024]) {
      const { rows } = await timeSteps(setting, cpus, scenario);
      const cost = median(rows.map(([without, withChecks]) => 100 * (withChecks / without - 1)));
      const time = median(rows.map(([, withChecks]) => withChecks));
      console.log(`  ${cpus} CPUs: ${time.toFixed(4)} ms, ${cost.toFixed(1)}% more than without checks`);
    }
  }
});
