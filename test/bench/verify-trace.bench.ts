// `mlb verify --backend native` on a long trace, against reading it and parsing each line, and its
// memory as it goes. Usage: npm run bench -- verify-trace [MEGABYTES, default 400; the memory aim is for 2000]
import { createWriteStream, statSync } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { importBuilt } from "../support/built.js";
import { timeMlb, timeNode } from "./timing.js";

const { withScratchDirectory } = await importBuilt("host/files.js");
const { Dice } = await importBuilt("verify/differential/fuzz/dice.js");

const BASELINE = `
  let rest = "";
  for await (const chunk of (await import("node:fs")).createReadStream(process.argv[1], { encoding: "utf8", highWaterMark: 1 << 18 })) {
    const lines = (rest + chunk).split("\\n");
    rest = lines.pop();
    for (const line of lines) JSON.parse(line);
  }`;

/** Synthetic: 8 CPUs and 16 named tasks, with fresh counts in every interval. */
function* lines(bytes: number) {
  const dice = new Dice(1, 0);
  yield `${JSON.stringify({ mlbTrace: 1, params: { inclinationPpm: 100000, baselinePpm: 200000 } })}\n`;
  for (let written = 0, timeNs = 0; written < bytes; timeNs += 4e9) {
    const tasks = Array.from({ length: 16 }, (_, index) => ({
      ...{ pid: 4000 + index, comm: `worker-${index}`, cpu: index % 8 },
      ...{ runtimeNs: dice.between(1.5e9, 2.5e9), traffic: dice.below(2e8) },
    }));
    const interval = {
      timeNs,
      durationNs: 4e9,
      cpus: "0-7",
      bufferFull: dice.below(3e9),
      traffic: 1.6e9,
      tasks,
    };
    const line = `${JSON.stringify(interval)}\n`;
    written += line.length;
    yield line;
  }
}

await withScratchDirectory(async (directory: string) => {
  const path = join(directory, "long.jsonl");
  await pipeline(lines(1e6 * Number(process.argv[2] ?? 400)), createWriteStream(path));
  await timeMlb("verify", "--backend", "native");
  const parse = await timeNode("--input-type=module", "-e", BASELINE, path);
  const verify = await timeMlb("verify", "--backend", "native", "--json", path);
  console.log(
    `${Math.round(statSync(path).size / 1e6)} MB, ${JSON.parse(verify.stdout).intervals} intervals`,
  );
  console.log(`read and JSON.parse: ${parse}\nmlb verify:          ${verify}`);
  const ratio = (name: string) => (verify[name] / parse[name]).toFixed(2);
  console.log(`ratio: ${ratio("seconds")} by the clock, ${ratio("cpuSeconds")} in CPU time`);
  console.log(
    `MB resident with the harness, peak in each quarter of the run: ${verify.quarterPeaks.join(", ")}`,
  );
});
