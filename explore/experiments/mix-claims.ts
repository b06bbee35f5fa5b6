// Sections 5.2, 5.3, 5.4.2 and 6: what the mixes of Table 2 gain.
import { type Claim, type Figure, isNegative, isPositive, overlap, percent, plain } from "./claim.js";
import type { Lab, Run } from "./lab.js";

const E5_MIXES = ["e5-2690-mix1", "e5-2690-mix2"];
const I7_MIXES = ["i7-2600-mix1", "i7-2600-mix2"];

function leastGains(lab: Lab, intensive: boolean): Figure[] {
  return E5_MIXES.map((mix) => {
    const [program, gain] = lab.gainsByProgram(mix, intensive)[0];
    return percent(`${mix}, least gain (${program})`, gain);
  });
}

function transferTime({ tasks }: Run): number {
  const [{ cpuSeconds, workSeconds }] = tasks.filter(({ name }) => name === "gpu-transfer");
  return cpuSeconds / workSeconds;
}

function transferClaim(platform: string): Claim {
  return {
    id: `gpu-${platform}`,
    section: "5.3",
    text: `MLB shortens the CPU-to-GPU transfer on the ${platform}`,
    test: "the time falls by 0.1% or more",
    reason:
      "Only a lack of bandwidth slows the simulated transfer, and this mix seldom or never uses it all.",
    check(lab) {
      const figure = percent("transfer time", lab.change(`${platform}-gpu`, "mlb", transferTime));
      return { figures: [figure], agrees: isNegative(figure) && figure.mean <= -0.1 };
    },
  };
}

export const MIX_CLAIMS: readonly Claim[] = [
  {
    id: "memory-tasks-gain",
    section: "5.2",
    text: "Every memory-bound program gains, in both mixes",
    reason:
      "soplex is at the average intensity, so it stays off the list and always runs beside those on it.",
    test: "the least gain in each mix is above 0",
    check(lab) {
      const figures = leastGains(lab, true);
      return { figures, agrees: figures.every(isPositive) };
    },
  },
  {
    id: "compute-tasks-lose-little",
    section: "5.2",
    text: "Compute tasks lose under 2%",
    test: "the least gain in each mix is above -2%",
    check(lab) {
      const figures = leastGains(lab, false);
      return { figures, agrees: figures.every(({ mean }) => mean > -2) };
    },
  },
  {
    id: "buffer-full-falls",
    section: "5.2",
    text: "The buffer-full rate falls",
    test: "it falls in both mixes",
    check(lab) {
      const rate = (run: Run): number => run.level * run.bandwidthMBps;
      const figures = E5_MIXES.map((mix) => percent(mix, lab.change(mix, "mlb", rate)));
      return { figures, agrees: figures.every(isNegative) };
    },
  },
  {
    id: "bandwidth-rises",
    section: "5.2",
    text: "Memory bandwidth rises",
    test: "it rises in both mixes",
    check(lab) {
      const bandwidth = (run: Run): number => run.bandwidthMBps;
      const figures = E5_MIXES.map((mix) => percent(mix, lab.change(mix, "mlb", bandwidth)));
      return { figures, agrees: figures.every(isPositive) };
    },
  },
  {
    id: "mix1-contends-more",
    section: "5.2",
    text: "Mix 1 has the higher contention level",
    test: "it is higher under cfs",
    check(lab) {
      const level = (run: Run): number => run.level;
      const figures = E5_MIXES.map((mix) => plain(mix, lab.measure(mix, "cfs", level)));
      return { figures, agrees: figures[0].mean > figures[1].mean };
    },
  },
  transferClaim("e5-2690"),
  transferClaim("i7-2600"),
  {
    id: "mlb-equals-vbsc",
    section: "5.4.2",
    text: "MLB gains about as much as VBSC on the mixes",
    test: "the mean gains of all tasks are within 2 points, in both mixes",
    check(lab) {
      const pairs = I7_MIXES.map((mix) =>
        (["mlb", "vbsc"] as const).map((policy) =>
          percent(
            `${mix}, ${policy}`,
            lab.gain(mix, policy, () => true),
          ),
        ),
      );
      return {
        figures: pairs.flat(),
        agrees: pairs.every(([mlb, vbsc]) => Math.abs(mlb.mean - vbsc.mean) <= 2),
      };
    },
  },
  {
    id: "gems-gains-least",
    section: "6",
    text: "Of the memory-bound programs, GemsFDTD gains least on the i7-2600",
    test: "its mean gain is the least",
    check(lab) {
      const figures = lab.gainsByProgram("i7-2600-mix1", true).map(([name, gain]) => percent(name, gain));
      return {
        figures,
        agrees: figures[0].label === "GemsFDTD",
        isWithinNoise: overlap(figures[0], figures[1]),
      };
    },
  },
];
