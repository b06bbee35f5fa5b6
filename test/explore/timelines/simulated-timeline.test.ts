import fc from "fast-check";
import { expect, it } from "vitest";
import { SimulatedTimeline } from "../../../explore/timelines/simulated-timeline.js";
import { checkSize } from "../../../explore/timelines/size.js";
import { changedPositions } from "../../../explore/timelines/timeline.js";
import { Balancer } from "../../../model/balancer/balancer.js";
import { shippedCore } from "../../../model/balancer/shipped-core.js";
import { defineScenario } from "../../../model/simulator/scenario.js";
import { asking } from "../../support/probe.js";

function timelineOf(core = shippedCore) {
  const tasks = [
    { program: "lbm", count: 3 },
    { program: "namd", count: 3 },
  ];
  const spec = { mlbScenario: 1, machine: { cpus: 3 }, intervalSeconds: 0.2, durationSeconds: 9, tasks };
  return new SimulatedTimeline(defineScenario(spec), "mlb", 1, core);
}

const anyEdit = fc.constantFrom(
  (timeline) => timeline.seek(timeline.position + 1),
  (timeline) => timeline.seek(timeline.position + 3),
  (timeline) => timeline.seek(Math.max(0, timeline.position - 2)),
  (timeline) => timeline.add({ program: "libquantum", count: 2 }),
  (timeline) => timeline.add({ program: "stream", bursts: { runMs: 5, sleepMs: 20 } }),
  (timeline) => timeline.kill(timeline.add({ program: "lbm" })[0]),
  (timeline) => timeline.setParams({ window: 1 }),
  (timeline) => timeline.setParams({ window: 9, variant: "listing" }),
  (timeline) => timeline.setPolicy("vbsc"),
  (timeline) => timeline.setPolicy("mlb"),
);

it("comes back to the same state after any edits, and its headers let a replay follow them", () => {
  fc.assert(
    fc.property(fc.array(anyEdit, { maxLength: 14, size: "max" }), (edits) => {
      const timeline = timelineOf();
      for (const edit of edits) edit(timeline);
      const before = { cpus: timeline.cpus(), moments: [...timeline.moments()] };
      const { position } = timeline;
      timeline.seek(0);
      timeline.seek(position);
      expect({ cpus: timeline.cpus(), moments: timeline.moments() }).toEqual(before);

      let balancer: Balancer;
      for (const { header, interval, outcome } of before.moments) {
        if (header) balancer = new Balancer(header.params, { state: header.state });
        expect(balancer.step(interval)).toEqual(outcome.decision);
      }
    }),
    { numRuns: 40 },
  );
});

it("drops the future when the past is edited", () => {
  const timeline = timelineOf();
  const names = () => new Set(timeline.cpus().flatMap(({ tasks }) => tasks.map(({ name }) => name)));
  timeline.seek(2);
  timeline.add({ program: "soplex" });
  timeline.seek(1);
  expect(names()).toEqual(new Set(["lbm", "namd"]));
  timeline.kill("lbm");
  timeline.seek(4);
  expect(names()).toEqual(new Set(["namd"]));
});

it("stays where it was when the model fails on the way", () => {
  const balance = (params, state, ...rest) => {
    if (state.window.length === 3) throw new RangeError("broken");
    shippedCore.balance(params, state, ...rest);
  };
  const timeline = timelineOf({ ...shippedCore, balance });
  timeline.seek(2);
  const cpus = timeline.cpus();
  expect(() => timeline.seek(6)).toThrow("the model broke one of its own checks: broken");
  expect([timeline.position, timeline.moments().length, timeline.cpus()]).toEqual([2, 2, cpus]);
});

it("refuses to outgrow memory", () => {
  expect(checkSize(10, { tasks: [1, 2] }, "")).toBe(16);
  expect(() => checkSize(1_999_999, { tasks: [] }, "stream it")).toThrow(/that the REPL holds; stream it/);
});

it("runs for seconds, and ends at the same time, however long the intervals are", () => {
  const timeline = timelineOf(asking(50, 0));
  const place = () => [timeline.position, timeline.simulation.now / 1e6];
  timeline.runFor(0.5);
  expect(place()).toEqual([4, 500]);
  timeline.runFor(0.21);
  expect(place()).toEqual([6, 750]);
  timeline.seek(5);
  expect(place()).toEqual([5, 700]);
  expect(timeline.end).toBe(5 + Math.floor((1_000_000 - 0.7) / 0.2));
});

it("keeps the time of each edit, and its own, for a model that steps at other times", () => {
  const timeline = timelineOf(asking(30));
  timeline.seek(3);
  const [pid] = timeline.add({ program: "soplex" });
  timeline.seek(5);
  timeline.kill(pid);
  timeline.seek(6);
  const story = () => {
    const { now, tasks } = timeline.simulation;
    return [
      timeline.position,
      ...[tasks[pid - 1].startedAt, tasks[pid - 1].endedAt, now].map((ns) => ns / 1e6),
    ];
  };
  const before = timeline.moments();
  expect(story()).toEqual([6, 260, 320, 350]);
  timeline.useCore(asking(0));
  expect(story()).toEqual([2, 260, 320, 400]);
  expect(changedPositions(timeline.moments(), before)).toEqual([1, 2, 3, 4, 5, 6]);
  timeline.useCore(asking(30));
  expect(timeline.moments().map(({ interval }) => interval)).toEqual(before.map(({ interval }) => interval));
});
