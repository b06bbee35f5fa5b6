// Sections 5.4.3 and 5.4.4: where VBSC does badly.
import { sum } from "../../model/basics/statistics.js";
import { type Claim, isNear, isNegative, NEAR, percent, plain } from "./claim.js";
import type { Run } from "./lab.js";

function throughput({ tasks }: Run): number {
  return sum(tasks.filter(({ name }) => name === "client").map(({ workSeconds }) => workSeconds));
}

function soplexRuntime({ tasks }: Run): number {
  return tasks.find(({ name }) => name === "soplex")?.runtimeSeconds as number;
}

/** The buffer-full rate in the 200 s after the kill, as a change from the 200 s before it. */
function bufferFullJump(run: Run): number {
  const rate = (from: number): number => {
    const intervals = run.between(from, from + 200);
    return sum(intervals.map((each) => each.bufferFull)) / sum(intervals.map((each) => each.durationNs));
  };
  return rate(300) / rate(100) - 1;
}

function lossClaim(scenario: string, paperPercent: number): Pick<Claim, "test" | "reason" | "check"> {
  return {
    test: NEAR,
    reason: "The clients' timings are assumed, and the size of the loss follows from them.",
    check(lab) {
      const figure = percent("throughput", lab.change(scenario, "vbsc", throughput));
      return { figures: [figure], agrees: isNear(figure.mean, paperPercent) };
    },
  };
}

export const RIVAL_CLAIMS: readonly Claim[] = [
  {
    id: "io-unharmed",
    section: "5.4.3",
    text: "I/O-bound clients lose nothing under MLB",
    test: "throughput falls by under 2%",
    check(lab) {
      const figures = ["io-bound", "io-bound-heavy"].map((name) =>
        percent(name, lab.change(name, "mlb", throughput)),
      );
      return { figures, agrees: figures.every((figure) => figure.mean > -2) };
    },
  },
  { id: "io-tpc-b", section: "5.4.3", text: "TPC-B loses 27% under VBSC", ...lossClaim("io-bound", -27) },
  {
    id: "io-tpc-c",
    section: "5.4.3",
    text: 'TPC-C loses "300%" under VBSC, which we read as 75%',
    ...lossClaim("io-bound-heavy", -75),
  },
  {
    id: "io-epoch",
    section: "5.4.3",
    text: "A longer epoch costs TPC-C more",
    test: "throughput is lower at 400 ms than at 100 ms",
    check(lab) {
      const short = percent("100 ms", lab.change("io-bound-heavy", "vbsc", throughput, { epochMs: 100 }));
      const long = percent("400 ms", lab.change("io-bound-heavy", "vbsc", throughput));
      return { figures: [short, long], agrees: isNegative(long) && long.mean < short.mean };
    },
  },
  {
    // Under `paper` memory, soplex takes nearly the 795 s of the paper. That is chance.
    id: "worst-case-soplex",
    section: "5.4.4",
    text: "soplex takes 795 s under MLB and 1,159 s under VBSC, 31% less",
    reason:
      "Under VBSC soplex is often left a CPU to itself, which gains it more than contention takes away.",
    test: `the share saved is ${NEAR}`,
    check(lab) {
      const figures = (["mlb", "vbsc"] as const).map((policy) =>
        plain(policy, lab.measure("vbsc-worst-case", policy, soplexRuntime), "s"),
      );
      return { figures, agrees: isNear(1 - figures[0].mean / figures[1].mean, 1 - 795 / 1159) };
    },
  },
  {
    id: "worst-case-contention",
    section: "5.4.4",
    text: "After the kill, the buffer-full rate soars under VBSC and hardly moves under MLB",
    reason:
      "The veto lets an idle CPU pull an intensive task, and lets compute tasks leave one alone on its CPU.",
    test: "it rises by over 50% under vbsc, and by under half as much under mlb",
    check(lab) {
      const [mlb, vbsc] = (["mlb", "vbsc"] as const).map((policy) =>
        percent(policy, lab.measure("vbsc-worst-case", policy, bufferFullJump)),
      );
      return { figures: [mlb, vbsc], agrees: vbsc.mean > 50 && mlb.mean < vbsc.mean / 2 };
    },
  },
];
