import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Balancer, explain, explainTask } from "../../../model/index.js";
import { fair, INTENSITIES, intervalOf, perCache, play, SECOND, step, times } from "./layouts.js";

describe("gathering", () => {
  it("takes one step, and then rests", () => {
    const first = step(times(4, "Lq"));
    expect(first).toMatchObject({ after: "qq LL qq LL", intensive: [1, 3], stop: "planned" });
    expect(step(first.after)).toMatchObject({ actions: [], intensive: [1, 3], stop: "nothing-to-gain" });
  });

  it("files soplex and GemsFDTD as intensive, and keeps them apart from the hungriest", () => {
    const { after, average } = step("Sq Sq Xq Gq");
    expect(average).toBeLessThan(INTENSITIES.X);
    expect(step(after).after.split(" ").sort()).toEqual(["GX", "SS", "qq", "qq"]);
  });

  it("sees 24 tasks on a CPU", () => {
    expect(step(times(2, "Lq".repeat(12))).after).toBe(`${"q".repeat(24)} ${"L".repeat(24)}`);
  });

  it("keeps to its budget", () => {
    const { moved, stop } = step(times(8, "Lq"), {}, { migrationBudget: 5 });
    expect([moved.size, stop]).toEqual([4, "out-of-budget"]);
  });

  it("gathers on one thread of each core", () => {
    expect(step(times(4, "Lq"), { core: 2 }).after).toBe("qq LL qq LL");
  });

  it("finds a partner past pinned tasks", () => {
    const each = ({ cpu }) => (cpu > 1 ? { allowed: `${cpu}` } : {});
    expect(step(times(22, "Lq"), { each }).after).toBe(`qq LL ${times(20, "Lq")}`);
  });

  it("settles several cpusets in one step", () => {
    const each = ({ cpu }) => ({ allowed: `${cpu - (cpu % 10)}-${cpu - (cpu % 10) + 9}` });
    expect(step(times(40, "Lq"), { each }).after).not.toContain("Lq");
  });

  it("goes on in the next steps, where the tasks are too many for one", () => {
    const steps = play(times(100, "Lq".repeat(8)), 20);
    expect(steps[0]).toMatchObject({ stop: "out-of-budget", nextStepMs: 100 });
    expect(steps.at(-1).after).not.toContain("Lq");
  });
});

it.each([
  [
    "tasks of unlike weight",
    "Lq Lq",
    { each: ({ comm }) => (comm === "q" ? { weight: 655, runtimeNs: 2 * SECOND } : {}) },
  ],
  ["CPUs of unlike load", "Lqq Lq", { each: () => ({ runtimeNs: SECOND }) }],
  ["CPUs of unlike capacity", "Lq Lq", { queue: (cpu) => ({ capacity: cpu === 0 ? 512 : 1024 }) }],
  [
    "CPUs of which something else takes a part",
    "Lq Lq",
    {
      queue: () => ({ busyNs: 4 * SECOND }),
      each: ({ cpu }) => ({ runtimeNs: (2 - 0.2 * cpu) * SECOND }),
    },
  ],
  [
    "a thread that sleeps and a task that shares a CPU",
    "Lq Lq",
    { each: ({ comm }) => (comm === "L" ? { tgid: 1, awakePercent: 97 } : {}) },
  ],
  ["a core with one busy thread and one with two", "L L q -", { core: 2 }],
  [
    "a sleeper and a steady task",
    "Lq Lq",
    { each: ({ comm }) => ({ awakePercent: comm === "q" ? 60 : 100 }) },
  ],
  ["tasks that may not go there", "Lq Lq -", { each: ({ cpu }) => ({ allowed: `${cpu},2` }) }],
])("makes no swap between %s", (_, layout, options) => {
  expect(step(layout, options).actions.filter(({ op }) => op === "swap")).toEqual([]);
  expect(step("Lq Lq").actions).toHaveLength(1);
});

it("trades one heavy task for two light ones", () => {
  const each = ({ comm }) =>
    comm === "L" ? { weight: 512, runtimeNs: 2 * SECOND } : { weight: 256, runtimeNs: SECOND };
  expect(step("Lqq Lqq", { each }).after).toBe("qqqq LL");
  expect(step("Lqq Lqq", { each }, { migrationBudget: 2 }).actions).toEqual([]);
});

it("takes a cgroup's wavering weights for equal", () => {
  expect(step("Lq Lq", { each: ({ pid }) => ({ weight: 255 + pid }) }).after).toBe("qq LL");
});

describe("spreading", () => {
  it("evens out caches whose tasks each have a CPU, whatever their weights", () => {
    const { after } = step(`${times(8, "S")} ${times(24, "q")}`, {
      cache: 8,
      each: ({ pid }) => ({ weight: 100 * pid }),
    });
    expect(perCache(after, 8)).toEqual([2, 2, 2, 2]);
  });

  it("moves tasks to the idle cores of other caches", () => {
    const { after, actions } = step(`${times(8, "S")} ${times(24, "-")}`, { cache: 8 });
    expect([perCache(after, 8), actions.map(({ op }) => op)]).toEqual([[2, 2, 2, 2], Array(6).fill("move")]);
  });

  it.each([
    ["is bound to its cache", { allowed: "0-7" }],
    ["is a thread", { tgid: 999 }],
  ])("goes on past a task that %s", (_, unlike) => {
    const each = ({ pid }) => (pid === 1 ? unlike : {});
    expect(perCache(step(`${times(8, "S")} ${times(8, "q")}`, { cache: 8, each }).after, 8)).toEqual([4, 4]);
  });

  it("takes no core for idle on which a sleeper mostly runs", () => {
    const each = ({ comm }) => (comm === "S" ? { awakePercent: 85, asleep: true, allowed: "2-3" } : {});
    expect(step("L L S - - -", { core: 2, each }).after).toBe("- L S - L -");
  });

  it("leaves hungry threads under their caches, also where one is pinned", () => {
    const threads = ({ comm }) => (comm === "X" ? { tgid: 1 } : {});
    expect(step("X X X X X q q q", { cache: 4, each: threads }).actions).toEqual([]);
    const pinned = (task) => ({ ...threads(task), ...(task.pid === 1 && { allowed: "0" }) });
    expect(step("X X q q", { cache: 2, each: pinned }).actions).toEqual([]);
  });

  it("does not pass an odd one back and forth", () => {
    expect(step("S S q S q q", { cache: 3 }).actions).toEqual([]);
    expect(step("S S - S - -", { cache: 3 }).actions).toEqual([]);
  });

  it("parts hungry siblings, by a swap or a move", () => {
    expect(step("S S q q", { core: 2 }).after).toBe("q S S q");
    expect(step("S S - -", { core: 2 }).after).toBe("- S S -");
  });

  it("lets quiet threads make room, unless they sleep", () => {
    const each =
      (more) =>
      ({ comm }) =>
        comm === "q" ? { tgid: 99, ...more } : {};
    expect(step("S S q q", { cache: 2, each: each({}) }).after).toBe("q S S q");
    expect(step("S S q q", { cache: 2, each: each({ awakePercent: 90 }) }).actions).toEqual([]);
  });

  it("moves a task that is asleep at the step", () => {
    const each = ({ comm }) =>
      comm === "S" ? { asleep: true, awakePercent: 80, runtimeNs: 3.2 * SECOND } : {};
    expect(step("S S q q", { cache: 2, each }).after).toBe("q S S q");
  });

  it("spreads caches that have hundreds of tasks", () => {
    const { after } = play(`${times(16, "S".repeat(16))} ${times(16, "q".repeat(16))}`, 6, { cache: 16 }).at(
      -1,
    );
    const [first, second] = perCache(after, 256);
    expect(first / second).toBeLessThan(1.2);
  });

  it("sends no task to a CPU that something unlisted keeps busy", () => {
    const queue = (cpu) => (cpu === 2 ? { busyNs: 4 * SECOND } : {});
    expect(step("S S - -", { cache: 2, queue }).after).toBe("- S - S");
  });
});

describe("Equation 4", () => {
  const constants = { inclinationPpm: 100_000, baselinePpm: 200_000 };

  it("stops the gathering only when a calibrated counter finds no contention", () => {
    expect(step("Lq Lq", { bufferFull: 1000 }, constants)).toMatchObject({
      actions: [],
      stop: "no-contention",
    });
    expect(step("Lq Lq", { bufferFull: 0 }, constants).after).toBe("qq LL");
    expect(step("Lq Lq", { bufferFull: 1000 }).after).toBe("qq LL");
  });

  it("predicts nothing from 1,000 lines on 96 idle CPUs", () => {
    const idle = { durationNs: 4 * SECOND, cpus: "0-95", bufferFull: 1e6, traffic: 1000, tasks: [] };
    expect(fair(constants).step(idle)).toMatchObject({ predicted: 0, stop: "too-little-traffic" });
    expect(new Balancer(constants).step(idle).predicted).toBeGreaterThan(0);
  });
});

describe("the veto", () => {
  const MOVE = { mark: "hungry", fromIntensive: true, toIntensive: false, fromTasks: 2, toTasks: 2 };

  it("is given marks only for what MLB did", () => {
    expect(step("Lq Lq").marks).toEqual(["hungry", "unmarked", "unmarked", "quiet"]);
    expect(new Set(step("LL qq").marks)).toEqual(new Set(["unmarked"]));
  });

  it("goes by weight, and never keeps a task from a lighter CPU", () => {
    const vetoes = (more) => fair().vetoes({ ...MOVE, ...more });
    expect(
      [
        {},
        { toTasks: 1 },
        { toTasks: 3, toWeight: 1005 },
        { toIntensive: true },
        { toTasks: 0, toWeight: 4096 },
      ].map(vetoes),
    ).toEqual([true, false, false, false, false]);
  });

  it("keeps a task under the cache that MLB chose, while it has a CPU to itself", () => {
    expect(step("S S - -", { cache: 2 }).marks).toEqual(["parted", "unmarked"]);
    expect(step("S - S -", { cache: 2, each: () => ({ tgid: 1 }) }).marks).not.toContain("parted");
    const vetoes = (more) =>
      fair().vetoes({ ...MOVE, mark: "parted", fromTasks: 1, toTasks: 0, toLlcId: 2, ...more });
    expect([{}, { toLlcId: 0 }, { fromTasks: 2 }].map(vetoes)).toEqual([true, false, false]);
  });
});

it("decides alike, whatever the order of the tasks", () => {
  const word = fc.string({ unit: fc.constantFrom(..."SLGXqq"), minLength: 1, maxLength: 3 });
  fc.assert(
    fc.property(fc.array(fc.oneof(word, fc.constant("-")), { minLength: 4, maxLength: 12 }), (words) => {
      const interval = intervalOf(words.join(" "), {
        cache: 4,
        core: 2,
        each: ({ pid }) => ({ tgid: pid >> 1 }),
      });
      expect(fair().step({ ...interval, tasks: interval.tasks.toReversed() })).toEqual(fair().step(interval));
    }),
  );
});

it("explains each action by its stage, and each cache's traffic", () => {
  const told = (layout, options) => {
    const { interval, outcome } = step(layout, options);
    return explain(interval, outcome).map(({ lines, text }) => `${lines}: ${text}`);
  };
  expect(told("S S q q", { cache: 2 }).slice(2)).toEqual([
    "tasks: 4 of 4 are tracked, and 2 of those are intensive: above 8000",
    "caches: traffic in lines a millisecond, LLC 0: 290000 → 145350; LLC 2: 700 → 145350",
    "spread: swap S 1 (intensity 145000) on CPU 0 with q 3 (intensity 350) on CPU 2: the first task's cache is the busier",
    expect.stringContaining("stop, planned"),
    ": asks for its next step within 100 ms",
  ]);
  expect([told("Lq Lq")[3], told("S S - -", { core: 2 })[3]]).toEqual([
    expect.stringMatching(/^gather: swap L 1/),
    expect.stringMatching(/^cores: move S 1/),
  ]);
});

describe("says what kept a task where it is", () => {
  const of = (pids, change) => (task) => (pids.includes(task.pid) ? change : {});
  const CROWDED = ["S S q q", { cache: 2 }];
  // Each obstacle is all that stands in the way: without it, the task or its twin moves.
  it.each([
    ["ran-too-little", ...CROWDED, { each: of([1], { runtimeNs: 1000 }) }, {}],
    ["pinned", ...CROWDED, { each: ({ pid, cpu }) => (pid < 3 ? { allowed: `${cpu}` } : {}) }, {}],
    ["affinity", ...CROWDED, { each: of([1, 2], { allowed: "0-1" }) }, {}],
    ["unlike-time", ...CROWDED, { queue: (cpu) => ({ capacity: cpu < 2 ? 1024 : 512 }) }, {}],
    ["thread", ...CROWDED, { each: of([1, 2], { tgid: 1 }) }, {}],
    ["partner-is-thread", ...CROWDED, { each: of([3, 4], { tgid: 3, awakePercent: 90 }) }, {}],
    ["over-budget", ...CROWDED, {}, { migrationBudget: 1 }],
    ["quiet-node", ...CROWDED, { traffic: 0 }, {}],
    ["uncontended", "Lq Lq", {}, {}, { baselinePpm: 2e6 }],
  ])("%s", (reason, layout, shape, obstacle, params) => {
    const free = step(layout, shape).outcome.decision.actions;
    const { interval, outcome } = step(layout, { ...shape, ...obstacle }, params);
    expect(free.length).toBeGreaterThan(0);
    expect(explainTask(interval, outcome, 1)).toMatchObject([
      { text: expect.stringMatching(/^\w 1 \(intensity \d+\) stays on CPU 0: /) },
    ]);
    expect(outcome.account.reasonsToStay.get(1)).toBe(reason);
  });

  it("or that it is quiet, or well placed", () => {
    const { interval, outcome } = step("LL qq");
    expect([1, 3, 5].map((pid) => explainTask(interval, outcome, pid)[0]?.lines)).toEqual([
      "no-better-place",
      "quiet",
      undefined,
    ]);
  });
});
