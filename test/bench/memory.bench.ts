// The latency model's errors on measurements from real machines. Usage: npm run bench -- memory FOLDER
// docs/memory.md says what the folder holds.
import { existsSync } from "node:fs";
import { median, quantile } from "d3";
import { latencyCurves } from "./measured/curves.js";
import { mixedPairs } from "./measured/pairs.js";
import { specByMemorySpeed, stallShares } from "./measured/spec.js";
import { bandwidthByCores, ccdSweep } from "./measured/streams.js";

const [folder] = process.argv.slice(2);
if (folder === undefined || !existsSync(folder)) {
  console.error(
    "usage: npm run bench -- memory FOLDER, where FOLDER holds the files that docs/memory.md lists",
  );
  process.exit(2);
}

const percent = (share: number) => Number((100 * share).toFixed(1));

try {
  const sets = [
    ["latency curves", latencyCurves(folder)],
    ["bandwidth by cores", bandwidthByCores(folder)],
    ["CCD sweep", ccdSweep(folder)],
    ["SPEC by memory speed", specByMemorySpeed(folder)],
    ...mixedPairs(folder).map(([cluster, errors]) => [`mixed pairs, ${cluster}`, errors]),
  ].filter(([, errors]) => errors.length > 0);
  if (sets.length === 0) throw new Error(`${folder}: none of the files that docs/memory.md lists is there`);
  const rows = sets.map(([name, errors]) => [
    name,
    {
      predictions: errors.length,
      "median error (%)": percent(median(errors)),
      "90th percentile (%)": percent(quantile(errors, 0.9)),
    },
  ]);
  console.table(Object.fromEntries(rows));
  const shares = stallShares(folder).map(([app, share]) => `${app} ${share.toFixed(2)}`);
  if (shares.length > 0) console.log(`Stall shares: ${shares.join(", ")}`);
} catch (error) {
  console.error(error.message);
  process.exit(2);
}
