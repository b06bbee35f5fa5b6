// The fair variant beside cfs and ideal, simulated, over the suite and random scenarios.
// Usage: npm run bench -- fair [COUNT] [FIRST] [untidy|tidy]. Scenarios below 5,000 were used in its design.
import { builtInScenario, defineScenario, SUITE_NAMES } from "../../model/index.js";
import { randomScenario } from "../support/random-scenarios.js";
import { mean, standingsOn } from "../support/standing.js";
import { untidyScenario } from "../support/untidy-scenarios.js";

const [count = 500, first = 5000] = process.argv.slice(2, 4).map(Number);
const specOf = { tidy: randomScenario, untidy: untidyScenario }[process.argv[4] ?? "untidy"];
if (specOf === undefined) throw new Error(`expected tidy or untidy, found ${process.argv[4]}`);
const SEEDS = 3;
/** Harm that the first seeds show may be chance, so it counts only if this many new ones show it too. */
const MORE_SEEDS = 12;
const percent = (fraction: number) => Number((100 * fraction).toFixed(2));

const HARMS = {
  "a group under 98% of its CPU time": { figure: "worstOff", least: 0.98 },
  "over 0.5% slower": { figure: "gain", least: -0.005 },
  "threads that share data over 0.5% slower": { figure: "sharersPace", least: 0.995 },
};
const KINDS = {
  sleepers: ({ tasks }) => tasks.some(({ bursts }) => bursts),
  threads: ({ tasks }) => tasks.some(({ tgid }) => tgid !== undefined),
  "shared data": ({ tasks }) => tasks.some(({ sharing }) => sharing),
  barriers: ({ tasks }) => tasks.some(({ barrierMs }) => barrierMs),
  cgroups: ({ cgroups }) => cgroups !== undefined,
  "nice values": ({ tasks }) => tasks.some(({ nice }) => nice),
  noise: ({ noise }) => noise > 0,
  "real topologies": ({ machine }) => machine.cores !== undefined,
};

function judge(scenario) {
  console.error(scenario.name);
  const [fair, ideal] = ["fair", "ideal"].map(standingsOn(scenario, SEEDS));
  const seemsHarmed = Object.values(HARMS).some(({ figure, least }) => fair[figure] < least);
  return {
    scenario,
    fair,
    ideal,
    again: seemsHarmed ? standingsOn(scenario, MORE_SEEDS, SEEDS + 1)("fair") : undefined,
  };
}

function shareIn(rows) {
  if (rows.length === 0) return "none";
  const ratio = mean(rows.map(({ fair }) => fair.gain)) / mean(rows.map(({ ideal }) => ideal.gain));
  return `${percent(mean(rows.map(({ fair, ideal }) => fair.gain / ideal.gain)))}% of ${rows.length}; ${percent(ratio)}% of their sum`;
}

function harmIn(rows, { figure, least }) {
  const suspects = rows.filter(({ fair }) => fair[figure] < least);
  const harmed = suspects.filter(({ again }) => again[figure] < least);
  const named = harmed.map(({ scenario, again }) => `${scenario.name} (${percent(again[figure])})`).join(" ");
  return `${suspects.length}, and ${rows.filter(({ ideal }) => ideal[figure] < least).length} under ideal; ${harmed.length} again: ${named}`;
}

function summarise(rows) {
  const worthWinning = rows.filter(({ ideal }) => ideal.gain > 0.01);
  const byKind = Object.entries(KINDS).map(([kind, has]) => [
    `  with ${kind}`,
    shareIn(worthWinning.filter(({ scenario }) => has(scenario))),
  ]);
  return {
    "share of ideal's gain, where over 1%": shareIn(worthWinning),
    ...Object.fromEntries(byKind),
    "mean gain of fair and of ideal (%)": ["fair", "ideal"]
      .map((side) => percent(mean(rows.map((row) => row[side].gain))))
      .join(", "),
    "the greatest gain (%)": percent(Math.max(...rows.map(({ fair }) => fair.gain))),
    ...Object.fromEntries(Object.entries(HARMS).map(([harm, limit]) => [harm, harmIn(rows, limit)])),
  };
}

const suite = SUITE_NAMES.map((name) => judge(builtInScenario(name)));
const random = Array.from({ length: count }, (_, index) =>
  judge(defineScenario(specOf(first + index), `#${first + index}`)),
);
console.table(
  suite.map(({ scenario, fair, ideal }) => ({
    name: scenario.name,
    "fair: gain": percent(fair.gain),
    "fair: worst-off": percent(fair.worstOff),
    "ideal: gain": percent(ideal.gain),
  })),
);
console.log({ suite: summarise(suite), random: summarise(random) });
