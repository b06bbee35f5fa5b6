// How fast `mlb verify --backend native` is, beside an earlier commit. It needs an idle machine. See docs/fuzzing.md.
// Usage: npm run bench -- verify-speed [--against COMMIT] [--rounds N] [--fuzz INTERVALS]
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { cachedDirectory } from "../../host/cache.js";
import { withScratchDirectory } from "../../host/files.js";
import { packageFile } from "../../host/package-files.js";
import { runOrFail } from "../../host/run.js";
import { estimate } from "../../model/basics/statistics.js";
import { wholeNumber } from "../../model/basics/value-checks.js";
import { BUILT_CLI } from "../support/built.js";
import { unpackCommit } from "./commit.js";
import { timeNode } from "./timing.js";
import { writeTrace } from "./verify-traces.js";

const { values: flags } = parseArgs({
  options: {
    against: { type: "string", default: "f7ca3ca" },
    rounds: { type: "string", default: "5" },
    fuzz: { type: "string", default: "300000" },
  },
});
const rounds = wholeNumber(Number(flags.rounds), "--rounds", 2, 100);

const PARSE = `
  let rest = "";
  for await (const chunk of (await import("node:fs")).createReadStream(process.argv[1], { encoding: "utf8", highWaterMark: 1 << 18 })) {
    const lines = (rest + chunk).split("\\n");
    rest = lines.pop();
    for (const line of lines) JSON.parse(line);
  }`;

async function buildOf(commit: string) {
  const hash = (
    await runOrFail("git", ["-C", packageFile(), "rev-parse", "--verify", "--end-of-options", commit])
  ).trim();
  const folder = await cachedDirectory("commits", [hash, packageFile()], async (draft) => {
    await unpackCommit(hash, draft);
    await runOrFail(packageFile("node_modules/.bin/tsc"), [], { cwd: draft });
  });
  return join(folder, "dist/cli/main.js");
}

const verify = (cli: string, ...args: string[]) => timeNode(cli, "verify", "--backend", "native", ...args);

/** Makes a copy of a model. The function that it returns edits that, so that neither its C nor its build is in the cache. */
async function editLoop(cli: string, model: string, places: string[], code: string, ...initFlags: string[]) {
  await timeNode(cli, "init", model, ...initFlags);
  const path = places.map((place) => join(model, place)).find(existsSync);
  const original = readFileSync(path, "utf8");
  if (!original.includes(code)) throw new Error(`${path} no longer has ${code}`);
  return () => {
    writeFileSync(path, original.replace(code, `${code} + 0 * ${Date.now() % 1e9}`));
    return verify(cli, "--fuzz", "2000", "--model", model);
  };
}

/** The geometric mean, with its 95% confidence interval. */
function told(values: number[]) {
  const { mean, ci95 } = estimate(values.map(Math.log));
  const [middle, low, high] = [mean, mean - ci95, mean + ci95].map((log) => Math.exp(log).toFixed(2));
  return `${middle} (${low} to ${high})`;
}

await withScratchDirectory(async (scratch) => {
  const [small, hundred, thousand] = ["small", "100", "1024"].map((name) => join(scratch, `${name}.jsonl`));
  await writeTrace(small, 4_000_000, (dice) => dice.between(1, 33));
  await writeTrace(hundred, 3_072_000, () => 100);
  await writeTrace(thousand, 3_072_000, () => 1024);

  const sides = { earlier: await buildOf(flags.against), present: BUILT_CLI };
  const edits = {};
  for (const [side, cli] of Object.entries(sides)) {
    edits[side] = await editLoop(cli, join(scratch, side), ["paper/veto.ts", "veto.ts"], "toTasks + 1");
    await edits[side]();
    await verify(cli);
  }
  const editOneFile = await editLoop(
    BUILT_CLI,
    join(scratch, "blank"),
    ["index.ts"],
    "hungry.length < 2",
    "--policy",
    "blank",
  );
  await editOneFile();

  const ofBoth = (name: string, run) =>
    Object.entries(sides).map(([side, cli]) => [`${name}, ${side}`, () => run(cli, side)]);
  const timings = [
    ...ofBoth("fuzz", (cli) => verify(cli, "--fuzz", flags.fuzz)),
    ...ofBoth("edit", (_, side) => edits[side]()),
    ["edit of one file, present", editOneFile],
    ["parse", () => timeNode("--input-type=module", "-e", PARSE, small)],
    ...ofBoth("small intervals", (cli) => verify(cli, small)),
    ...ofBoth("100 CPUs", (cli) => verify(cli, hundred)),
    ...ofBoth("1,024 CPUs", (cli) => verify(cli, thousand)),
  ];
  const runs = Object.fromEntries(timings.map(([name]) => [name, []]));
  // Every other round runs backwards, so a machine that drifts favours neither side.
  for (let round = 1; round <= rounds; round++) {
    console.error(`Round ${round} of ${rounds}`);
    for (const [name, run] of round % 2 ? timings : timings.toReversed()) runs[name].push(await run());
  }

  console.log(
    `Node ${process.version} on ${availableParallelism()} cores of ${cpus()[0].model}. Earlier is ${flags.against}.`,
  );
  console.log(`Geometric means of ${rounds} rounds, with 95% confidence intervals.\n`);
  const print = (name: string, valuesOf: (figure: string) => number[], note = "") =>
    console.log(
      `${name.padEnd(46)}${told(valuesOf("seconds")).padEnd(26)}${told(valuesOf("cpuSeconds")).padEnd(26)}${note}`.trimEnd(),
    );
  const printRatio = (name: string, over: string, under: string) =>
    print(name, (figure) => runs[over].map((run, round) => run[figure] / runs[under][round][figure]));
  console.log(`${"Seconds".padEnd(46)}${"By the clock".padEnd(26)}${"CPU time".padEnd(26)}Peak memory`);
  for (const [name, each] of Object.entries(runs))
    print(
      name,
      (figure) => each.map((run) => run[figure]),
      `${Math.max(...each.map(({ peakMb }) => peakMb))} MB`,
    );
  console.log("\nRatios");
  printRatio(`1. Speed-up of --fuzz ${flags.fuzz}`, "fuzz, earlier", "fuzz, present");
  printRatio("2. Speed-up from an edit to its verdict", "edit, earlier", "edit, present");
  for (const side of Object.keys(sides))
    printRatio(`3. Small intervals over parsing, ${side}`, `small intervals, ${side}`, "parse");
  for (const side of Object.keys(sides))
    printRatio(`4. 1,024 CPUs over 100, ${side}`, `1,024 CPUs, ${side}`, `100 CPUs, ${side}`);
});
