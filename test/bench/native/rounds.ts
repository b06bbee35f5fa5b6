// The whole measurement, in one boot of the kernel.
import { cpus } from "node:os";
import { writeFileAtomically } from "../../../host/files.js";
import { loadModel } from "../../../kernel-patch/model-copy/load.js";
import { Random } from "../../../model/simulator/random.js";
import { seriesForGuest } from "../../../verify/live/live-kernel.js";
import { Recording } from "../../../verify/live/recording.js";
import { CASES, calibratorOf } from "./cases.js";
import { withUserModeGuest } from "./guest.js";
import { buildUserModeKernel } from "./kernel.js";
import { measureCase } from "./measure.js";
import { makeCgroups } from "./processes.js";

/** Several times what one round of a case takes. */
const LONGEST_CASE = { seconds: 60, intervals: 100 };

/** The results are saved to `path` after each round. */
export async function measureRounds({ tarball, names, count, intervalMs, seed, path }) {
  const model = await loadModel();
  const kernel = await buildUserModeKernel(tarball, await seriesForGuest(tarball, model));
  const results = { cpu: cpus()[0].model, kernel: kernel.version, intervalMs, seed, rounds: [] };

  const longestSeconds =
    count * names.length * (LONGEST_CASE.seconds + (LONGEST_CASE.intervals * intervalMs) / 1000);
  await withUserModeGuest(kernel.program, longestSeconds, async (machine) => {
    await makeCgroups(machine);
    await machine.set({ interval_ms: intervalMs });
    const recording = await Recording.start(machine, model.core);
    const bench = { machine, recording, random: new Random(seed, 0), intervalMs };
    // Round by round, so that a slow spell of the machine falls on every case.
    while (results.rounds.length < count) {
      const [round, started] = [{}, performance.now()];
      for (const name of bench.random.shuffled(names))
        round[name] = await measureCase(bench, CASES[name], calibratorOf(name) === name);
      results.rounds.push(round);
      writeFileAtomically(path, JSON.stringify(results));
      console.error(
        `round ${results.rounds.length} of ${count} took ${Math.round((performance.now() - started) / 1000)} s`,
      );
    }
  });
  return results;
}
