import fc from "fast-check";
import { expect, test } from "vitest";
import { findHighestQueue, rankQueues, rerankQueue } from "../../../model/core/paper/ranking.js";

const load = fc.nat(30);
const machine = fc.array(fc.record({ load, intensive: fc.boolean() }), {
  minLength: 1,
  maxLength: 600,
  size: "max",
});
const changes = fc.array(fc.record({ at: fc.nat(), load }), { minLength: 1 });

test("runqueues are promoted by load and then by number, while loads change", () => {
  const order = fc.property(machine, changes, (drawn, changes) => {
    const queues = drawn.map((queue, position) => ({ ...queue, cpu: 3 * position, winner: 0 }));
    const step = { interval: { queues } };
    rankQueues(step);
    for (let turn = 0; queues.some(({ intensive }) => !intensive); turn++) {
      const change = changes[turn % changes.length];
      const changed = (change.at + turn) % queues.length;
      queues[changed].load = change.load;
      rerankQueue(step, changed);

      const candidates = queues.filter(({ intensive }) => !intensive);
      const highest = Math.max(...candidates.map(({ load }) => load));
      const position = findHighestQueue(step);
      expect(queues[position].cpu).toBe(candidates.find(({ load }) => load === highest).cpu);
      queues[position].intensive = true;
      rerankQueue(step, position);
    }
  });
  fc.assert(order, { numRuns: 40 });
});
