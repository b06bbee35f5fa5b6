// Section 5.1.
import type { Decision } from "../../model/records/types.js";
import { type Claim, plain } from "./claim.js";
import type { Run } from "./lab.js";

/** The last decision before a time. A policy may have no list, and predict nothing. */
function decisionAt(run: Run, seconds: number): Pick<Decision, "intensive" | "predicted"> {
  return { intensive: [], predicted: 0, ...run.between(0, seconds).at(-1)?.decision };
}

function countClaim(
  label: string,
  paper: number,
  count: (run: Run) => number,
): Pick<Claim, "test" | "check"> {
  return {
    test: `the mean rounds to ${paper}`,
    check(lab) {
      const figure = plain(label, lab.measure("dynamic", "mlb", count));
      return { figures: [figure], agrees: Math.round(figure.mean) === paper };
    },
  };
}

export const DYNAMIC_CLAIMS: readonly Claim[] = [
  {
    id: "dynamic-start",
    section: "5.1",
    text: "Compute tasks alone make two runqueues intensive",
    reason:
      "With the measured profiles they ask for 0.04 streams, and each has a CPU to itself, so none may move.",
    ...countClaim("intensive at 30 s", 2, (run) => decisionAt(run, 30).intensive.length),
  },
  {
    id: "dynamic-rise",
    section: "5.1",
    text: "The prediction rises to three once lbm and libquantum run",
    reason: "The window still holds the 1s of the first minute; the paper's run began at 2.",
    ...countClaim("predicted at 90 s", 3, (run) => decisionAt(run, 90).predicted),
  },
  {
    id: "dynamic-peak",
    section: "5.1",
    text: "Four runqueues are intensive at the peak",
    reason:
      "The measured profiles add up to about two streams at a time, and Equation 4 rounds that up to three.",
    ...countClaim("intensive at the peak", 4, (run) => run.peakIntensive),
  },
  {
    id: "dynamic-fall",
    section: "5.1",
    text: "The list shrinks as memory-bound tasks end",
    test: "it ends shorter than its peak",
    check(lab) {
      const end = lab.measure("dynamic", "mlb", (run) => decisionAt(run, 420).intensive.length);
      const peak = lab.measure("dynamic", "mlb", (run) => run.peakIntensive);
      return { figures: [plain("intensive at 420 s", end)], agrees: end.mean < peak.mean };
    },
  },
  {
    id: "dynamic-sole-owners",
    section: "5.1",
    text: "From 360 to 390 s each lbm owns a CPU, and MLB moves nothing",
    ...countClaim(
      "swaps",
      0,
      (run) =>
        run
          .between(360, 390)
          .flatMap(({ decision }) => decision?.actions ?? [])
          .filter(({ op }) => op === "swap").length,
    ),
  },
];
