// Section 5.5, and two questions that the paper leaves open.

import type { Estimate } from "../../model/basics/statistics.js";
import { gainOver } from "../../model/simulator/compare.js";
import { type Claim, isPositive, overlap, percent, plain } from "./claim.js";
import type { Run } from "./lab.js";

const level = (run: Run): number => run.level;
const swaps = (run: Run): number => run.swaps;

export const FURTHER_CLAIMS: readonly Claim[] = [
  {
    id: "threads-split",
    section: "5.5",
    text: "Under contention, threaded programs finish sooner on CPUs of their own, by up to 46%",
    reason: "The paper credits cache hits too. Caches are not simulated, and the two programs are stand-ins.",
    test: "the mean runtime falls",
    check(lab) {
      const [shared, split] = ["threads-shared", "threads-split"].map((name) => lab.runs(name, "cfs"));
      const gain = percent("gain", gainOver(shared, split, () => true) as Estimate);
      const figures = [gain, plain("level when shared", lab.measure("threads-shared", "cfs", level))];
      return { figures, agrees: isPositive(gain) };
    },
  },
  {
    id: "daemons",
    text: "Leaving out tasks that hardly ran keeps cache-cold daemons from causing swaps",
    test: "fewer swaps with minRuntimePercent as it is than with 0",
    check(lab) {
      const figures = [
        plain("swaps", lab.measure("daemons", "mlb", swaps)),
        plain("with no filter", lab.measure("daemons", "mlb", swaps, { params: { minRuntimePercent: 0 } })),
      ];
      return {
        figures,
        agrees: figures[0].mean < figures[1].mean,
        isWithinNoise: overlap(figures[0], figures[1]),
      };
    },
  },
  {
    id: "two-node",
    text: "Memory-bound tasks still gain on 64 CPUs in two nodes",
    reason: "Among 32 CPUs the demand is nearly even already, so gathering has few peaks to remove.",
    test: "their mean gain is above 0",
    check(lab) {
      const gain = percent(
        "gain",
        lab.gain("two-node", "mlb", (task) => task.intensive),
      );
      const figures = [gain, percent("level", lab.change("two-node", "mlb", level))];
      return { figures, agrees: isPositive(gain) };
    },
  },
];
