import { expect, test } from "vitest";
import { shippedCore } from "../../../../model/balancer/shipped-core.js";
import { checkParams } from "../../../../model/records/params.js";
import { checkStates } from "../../../../model/records/states.js";
import { checkInterval } from "../../../../model/records/validation.js";
import { headerOf, traceIntervalOf } from "../../../../verify/differential/shrink/case.js";
import { shrink } from "../../../../verify/differential/shrink/shrink.js";

test("shrinking keeps only what the fault needs, and tries only valid traces", async () => {
  const cpus = [3, 40, 41, 900];
  const task = (index: number) => ({
    ...{ pid: 500 + index, cpu: cpus[index % 4], runtimeNs: 123_456, traffic: 1000 * index + 7 },
    allowed: index % 2 ? cpus : undefined,
  });
  const interval = {
    durationNs: 987_654,
    cpus,
    bufferFull: 55,
    traffic: 66,
    tasks: [...Array(200).keys()].map(task),
  };
  const params = checkParams({ inclinationPpm: 123, baselinePpm: 456, window: 64, variant: "listing" });
  const start = {
    params,
    state: { domain: 0, window: Array(64).fill(2), intensive: [41, 7] },
    intervals: [interval, interval],
  };

  const smallest = await shrink(
    start,
    async (example) => {
      checkStates(headerOf(example).state ?? [], checkParams(example.params), shippedCore.schema);
      for (const one of example.intervals) checkInterval(traceIntervalOf(one), shippedCore.schema);
      return example.intervals[0].tasks.some(
        ({ cpu, traffic }) => traffic >= 198_000 && example.state.intensive.includes(cpu),
      );
    },
    shippedCore.schema,
    60,
  );
  expect(smallest).toEqual({
    params: checkParams({ inclinationPpm: 100, baselinePpm: 0 }),
    state: { domain: 0, window: [], intensive: [0] },
    intervals: [
      {
        durationNs: 900_000,
        cpus: [0],
        bufferFull: 0,
        traffic: 0,
        tasks: [{ pid: 1, cpu: 0, runtimeNs: 0, traffic: 198_000 }],
      },
    ],
  });
});
