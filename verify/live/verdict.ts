import type { Observations } from "./watch.js";

/** Section 4.1. */
const TRAFFIC_TOLERANCE = 0.05;
/** The stock balancer may move a task now and then, before /proc is read or for a step or two. */
const WHEN_SETTLED = { fewestActions: 1, leastSeen: 0.5 };
/** Where it keeps moving tasks, the record is at fault only if several actions all but never show. */
const WHEN_RESTLESS = { fewestActions: 5, leastSeen: 0.1 };
const LEAST_GATHERED_SHARE = 0.5;
/** Of the CPUs that they began on. Gathered tasks fit on half, and the stock balancer may free one or two by chance. */
const MOST_CPUS_KEPT = 2 / 3;

function percent(fraction: number): string {
  return `${(fraction * 100).toFixed(1)}%`;
}

export interface Expectation {
  /** What the kernel decided on. */
  readonly swaps: number;
  readonly moves: number;
  /** An edited model need not gather. */
  readonly mustGather: boolean;
  /** One-way moves and unequal weights keep the stock balancer at work. */
  readonly isRestless: boolean;
  /** /proc was read too seldom to find each action's tasks where it left them. */
  readonly isSeldomSeen?: boolean;
}

/** Where the running scheduler fell short of its own decisions. */
export function problemsIn(
  observed: Observations,
  { swaps, moves, mustGather, isRestless, isSeldomSeen }: Expectation,
): string[] {
  const { swapsSeen, intensiveCpusBefore, intensiveCpusAfter, gatheredShare, trafficError } = observed;
  const { movesSeen = 0, changedParams = [], wrongInputs = [] } = observed;
  const problems: string[] = [...wrongInputs];
  const { fewestActions, leastSeen } = isRestless ? WHEN_RESTLESS : WHEN_SETTLED;
  const expectSeen = (what: string, decided: number, seen: number): void => {
    if (!isSeldomSeen && decided >= fewestActions && seen < decided * leastSeen)
      problems.push(`the kernel decided on ${decided} ${what}, and /proc showed ${seen} of them`);
  };
  expectSeen("swaps", swaps, swapsSeen);
  expectSeen("one-way moves", moves, movesSeen);
  for (const { name, to, recorded } of changedParams)
    if (recorded !== to) problems.push(`${name} was set to ${to}, and the record then had ${recorded}`);
  if (
    mustGather &&
    (gatheredShare < LEAST_GATHERED_SHARE ||
      intensiveCpusAfter.length > MOST_CPUS_KEPT * intensiveCpusBefore.length)
  ) {
    problems.push(
      `the intensive tasks were not gathered: they ended on ${intensiveCpusAfter.length} CPUs, ` +
        `and were all on listed ones in ${percent(gatheredShare)} of the looks`,
    );
  }
  if (trafficError > TRAFFIC_TOLERANCE) {
    problems.push(`a task's recorded traffic is ${percent(trafficError)} off what the PMU gave it`);
  }
  return problems;
}
