// Who was hungry, what moved, and if nothing did, why.
import { CACHE_LINE_BYTES } from "../measure/traffic-unit.js";
import { explainReason, explainStop } from "../model/balancer/explain.js";
import { schemaOf } from "../model/balancer/shipped-core.js";
import { printable } from "../model/basics/safe-text.js";
import { sum } from "../model/basics/statistics.js";
import { policyOf } from "../model/schema/schema.js";
import type { Plan } from "./plan.js";
import type { Circumstance, Tally } from "./tally.js";

const MOST_LISTED = 5;
const MOST_REASONS = 3;

const CIRCUMSTANCES: Readonly<Record<Circumstance, string>> = {
  forking: "a process was starting threads or children, and was left alone",
  pinned: "a thread's own affinity allowed it one CPU",
  others: "other tasks competed for the CPUs",
  uncrowded: "the command had no more runnable threads than there are CPUs",
};

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

function listed(items: readonly string[]): string {
  const rest = items.length - MOST_LISTED;
  return `${items.slice(0, MOST_LISTED).join(", ")}${rest > 0 ? ` and ${rest} more` : ""}`;
}

function hungerOf({ hungry }: Tally): string {
  const names = [...hungry]
    .sort(([, a], [, b]) => b.traffic - a.traffic)
    .map(([name, { label, traffic, runtimeNs }]) => {
      const gbps = (traffic * CACHE_LINE_BYTES) / Math.max(runtimeNs, 1);
      return `${printable(name)} (${gbps.toFixed(1)} GB/s a thread, ${label})`;
    });
  return names.length > 0 ? `Hungry: ${listed(names)}.` : "The model found no thread hungry.";
}

/** The commonest reason that the model gave, and what held in at least half of those steps. */
function whyNothingWasAsked({ stops, circumstances }: Tally, { core, header }: Plan): string {
  const [stop] = stops.mostFirst[0];
  const steps = sum([...stops.values()]);
  const facts = circumstances.mostFirst
    .filter(([, count]) => 2 * count >= steps)
    .map(([name]) => CIRCUMSTANCES[name]);
  const mostly = facts.length > 0 ? ` Most of the time, ${facts.join("; ")}.` : "";
  const policy = policyOf(schemaOf(core), header.params);
  const why =
    stop === undefined ? "the policy asked for no move" : `${explainStop(policy, stop).text} (${stop})`;
  return `Nothing moved: ${printable(why)}.${mostly}`;
}

function whyHungryStayed({ reasonsToStay }: Tally, { core, header }: Plan): string[] {
  const [policy, total] = [policyOf(schemaOf(core), header.params), sum([...reasonsToStay.values()])];
  return reasonsToStay.mostFirst.slice(0, MOST_REASONS).map(([reason, count]) => {
    const share = Math.max(Math.round((100 * count) / total), 1);
    return printable(
      `Why a hungry thread stayed, ${share}% of the time: ${explainReason(policy, reason).text} (${reason}).`,
    );
  });
}

function whatWasMade(tally: Tally, plan: Plan): string[] {
  const { decided, swaps, moves, vetoes, moved } = tally;
  if (decided + vetoes === 0) return [whyNothingWasAsked(tally, plan)];
  if (plan.helpers === undefined)
    return [`Nothing moved, since this was a dry run. The model asked for ${counted(decided, "move")}.`];
  if (swaps + moves + vetoes === 0)
    return [`Nothing moved, though the model asked for ${counted(decided, "move")}.`];
  const made = [swaps > 0 && counted(swaps, "swap"), moves > 0 && counted(moves, "one-way move")].filter(
    Boolean,
  );
  const names = moved.mostFirst.map(([name, times]) => `${printable(name)} (${times})`);
  return [
    made.length > 0 && `Moved, in ${made.join(" and ")}: ${listed(names)}.`,
    vetoes > 0 && `The veto took back ${vetoes} of the stock scheduler's moves.`,
  ].filter((line) => line !== false);
}

/** It names no program unless one moved. */
export function movesOf(tally: Tally, plan: Plan): string[] {
  return [
    ...whatWasMade(tally, plan),
    ...tally.obstacles.mostFirst.map(
      ([obstacle, count]) => `Left out ${counted(count, "move")}: ${obstacle}.`,
    ),
    ...whyHungryStayed(tally, plan),
  ];
}

export function summaryOf(tally: Tally, plan: Plan): string[] {
  const { steps, notes } = tally;
  if (steps === 0) return ["Nothing moved: the run ended before its first step."];
  return [
    `${counted(steps, "step")}; traffic is ${plan.traffic.description}.`,
    hungerOf(tally),
    ...movesOf(tally, plan),
    ...plan.caveats,
    ...notes,
  ];
}
