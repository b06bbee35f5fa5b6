// What a whole step and a context switch cost in User-Mode Linux, which runs at native speed. See docs/patch.md.
// Usage: npm run bench -- kernel-cost [--against COMMIT] [--kernel TARBALL]
import { join } from "node:path";
import { parseArgs } from "node:util";
import { withScratchDirectory } from "../../host/files.js";
import { loadModel } from "../../kernel-patch/model-copy/load.js";
import { seriesForGuest } from "../../verify/live/live-kernel.js";
import { fetchNewestKernel } from "../support/newest-kernel.js";
import { unpackCommit } from "./commit.js";
import { LOADS, timeSteps, timeSwitches } from "./native/cost.js";
import { withUserModeGuest } from "./native/guest.js";
import { buildUserModeKernel } from "./native/kernel.js";

const LONGEST_SECONDS = 600;

const { values: flags } = parseArgs({ options: { against: { type: "string" }, kernel: { type: "string" } } });
const tarball = flags.kernel ?? (await fetchNewestKernel()).tarball;

/** As that commit's own generator writes it. */
function seriesAt(commit: string) {
  return withScratchDirectory(async (scratch) => {
    await unpackCommit(commit, scratch);
    const models = await import(join(scratch, "kernel-patch/model-copy/load.ts"));
    const guests = await import(join(scratch, "verify/live/live-kernel.ts"));
    return guests.seriesForGuest(tarball, await models.loadModel());
  });
}

const kernels = [];
if (flags.against)
  kernels.push([flags.against, await buildUserModeKernel(tarball, await seriesAt(flags.against))]);
kernels.push([
  "this tree",
  await buildUserModeKernel(tarball, await seriesForGuest(tarball, await loadModel())),
]);

for (const [name, { program, version }] of kernels) {
  console.log(
    `${name}, on Linux ${version} with 2 CPUs. Median µs of a step's work, and with its wait for IPIs:`,
  );
  await withUserModeGuest(program, LONGEST_SECONDS, async (machine) => {
    for (const [load, tasks] of Object.entries(LOADS)) {
      const { settled, acting } = await timeSteps(machine, tasks);
      const told = ({ count, workUs, wholeUs }) =>
        count > 0 ? `${workUs}, ${wholeUs} (${count} steps)` : "none";
      console.log(
        `  ${load.padEnd(26)} with no action ${told(settled).padEnd(22)} with actions ${told(acting)}`,
      );
    }
    const { off, on } = await timeSwitches(machine);
    console.log(`  Least ns of a pipe's round trip, with two switches: ${off} with MLB off, ${on} on`);
  });
}
