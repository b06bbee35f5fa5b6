import { expect, it } from "vitest";
import { builtInScenario, defineScenario, SUITE_NAMES } from "../../../model/index.js";
import { randomScenario } from "../../support/random-scenarios.js";
import { lastCpus, runOf, seated } from "../../support/simulated.js";
import { standingsOn } from "../../support/standing.js";

function expectNoHarm({ gain, worstOff }) {
  expect(worstOff).toBeGreaterThanOrEqual(0.98);
  expect(gain).toBeGreaterThanOrEqual(-0.005);
}

function expectMostOfTheGain(name) {
  const [fair, ideal] = ["fair", "ideal"].map(standingsOn(builtInScenario(name), 2));
  expectNoHarm(fair);
  if (ideal.gain > 0.01) expect(fair.gain / ideal.gain).toBeGreaterThan(0.9);
}

/** docs/fair.md says why. */
const MISSED = ["suite-hybrid"];

it.each(SUITE_NAMES.filter((name) => !MISSED.includes(name)))(
  "does no harm on %s, and gets most of a gain over 1 percent",
  expectMostOfTheGain,
);

it.each(MISSED)("falls short of that on %s", (name) => {
  expect(() => expectMostOfTheGain(name)).toThrow(/to be greater than/);
});

it("does no harm on the first 12 random scenarios, nor on vbsc-worst-case", () => {
  for (let number = 0; number < 12; number++)
    expectNoHarm(standingsOn(defineScenario(randomScenario(number)), 3)("fair"));
  expectNoHarm(standingsOn(builtInScenario("vbsc-worst-case"), 3)("fair"));
});

const ZEN = { mlbScenario: 1, platform: "epyc-zen2", memory: "latency" };

it("spreads streams that start under one cache and sleep a fifth of the time", () => {
  const etl = seated(
    { name: "etl", program: "stream", bursts: { runMs: 800, sleepMs: 200 } },
    0,
    1,
    2,
    3,
    4,
    5,
    6,
    7,
  );
  const machine = { cpus: 16, llcs: 2, threadsPerCore: 1 };
  const body = { ...ZEN, machine, durationSeconds: 30, tasks: [...etl, { program: "namd", count: 8 }] };
  const underFirstCache = (policy) =>
    lastCpus(runOf(body, { policy }))
      .slice(0, 8)
      .filter((cpu) => cpu < 8).length;
  expect(underFirstCache("mlb")).toBe(4);
  const fair = standingsOn(defineScenario(body), 3)("fair");
  expectNoHarm(fair);
  expect(fair.gain).toBeGreaterThan(0);
});

const DECODE = { name: "decode", threads: "decode", program: { bandwidthMBps: 4500, stallShare: 0.5 } };
const RYZEN = { platform: "ryzen-9900x", memory: "latency", durationSeconds: 60 };

it("leaves alone six threads that are bound to six cores whose siblings are numbered apart", () => {
  const { swaps, moves } = runOf(
    { ...RYZEN, tasks: seated({ ...DECODE, allowed: "0-5" }, 0, 1, 2, 3, 4, 5) },
    { policy: "mlb" },
  );
  expect([swaps, moves]).toEqual([0, 0]);
});

it("brings back threads that share data, after a trial has parted them", () => {
  const tasks = [
    ...seated({ ...DECODE, sharing: 1 }, 0, 1, 2, 3, 4, 5),
    ...seated({ program: "namd" }, 6, 7, 8, 9, 10, 11),
  ];
  const run = runOf({ ...RYZEN, tasks }, { policy: "mlb" });
  expect(run.swaps).toBeGreaterThan(0);
  expect(
    lastCpus(run)
      .slice(0, 6)
      .map((cpu) => cpu % 12 < 6),
  ).toEqual(Array(6).fill(true));
  expectNoHarm(standingsOn(defineScenario({ mlbScenario: 1, ...RYZEN, tasks }), 2)("fair"));
});

const [HUNGRY, QUIET] = [
  ["lbm", "libquantum", "soplex", "GemsFDTD"],
  ["namd", "sjeng", "gobmk", "gamess"],
];
const STARTS = {
  "one of each on every CPU": (cpu) => [HUNGRY[cpu % 4], QUIET[cpu % 4]],
  "the hungry in the first half": (cpu, cpus) =>
    [0, 1].map((seat) => (2 * cpu < cpus ? HUNGRY : QUIET)[(cpu + seat) % 4]),
};

it.each([
  [8, 2, 1],
  [32, 4, 2],
  [96, 1, 1],
  [192, 12, 2],
])(
  "settles within 2 s of its first step on %i CPUs in %i caches, and then moves nothing",
  (cpus, llcs, threadsPerCore) => {
    const cores = cpus / threadsPerCore;
    const machine = {
      cpus,
      llcs,
      threadsPerCore,
      bandwidthMBps: 4500 * cores,
      llcBandwidthMBps: (4600 * cores) / llcs,
    };
    for (const programsOn of Object.values(STARTS)) {
      const tasks = Array.from({ length: cpus }, (_, cpu) =>
        programsOn(cpu, cpus).map((program) => ({ program, cpu })),
      ).flat();
      const { intervals } = runOf(
        { machine, memory: "latency", durationSeconds: 24, tasks },
        { policy: "mlb" },
      );
      const acting = intervals
        .filter(({ decision }) => decision.actions.length > 0)
        .map(({ timeNs }) => timeNs / 1e9);
      expect(acting[0]).toBe(4);
      expect(acting.at(-1)).toBeLessThan(6);
    }
  },
);
