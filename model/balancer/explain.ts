// Tells a step in its policy's own words. It reads what the policy said, and guesses nothing.
import { groupBy } from "../basics/group-by.js";
import { asClause, printable } from "../basics/safe-text.js";
import { sum } from "../basics/statistics.js";
import { MILLION } from "../core/policy.js";
import { migrationsOf } from "../records/actions.js";
import { cachesOf } from "../records/caches.js";
import type { Interval } from "../records/types.js";
import type { Note, PolicyDocs } from "../schema/schema.js";
import { type Explanation, type TaskNamer, taskNamer, tellAction } from "./explanation.js";
import { findingsOf } from "./findings.js";
import { accountOf, type Outcome } from "./outcome.js";

/** A doc comment as a clause. A value that has none stands for itself. */
function clauseOf(notes: Readonly<Record<string, Note>>, value: string): Explanation {
  const { label, text } = Object.hasOwn(notes, value) ? notes[value] : { label: "", text: value };
  return {
    lines: label,
    text: asClause(text),
  };
}

export function explainStop({ stops }: PolicyDocs, stop: string): Explanation {
  return Object.hasOwn(stops, stop)
    ? clauseOf(stops, stop)
    : { lines: "", text: "the model does not say what that means" };
}

export function explainReason({ reasons }: PolicyDocs, reason: string): Explanation {
  const { lines, text } = clauseOf(reasons, reason);
  return { lines: lines || reason, text };
}

function explainCaches(interval: Interval, { decision }: Outcome): Explanation[] {
  const caches = cachesOf(interval);
  const ids = [...new Set(caches.values())];
  if (ids.length < 2) return [];
  const movedTo = new Map(decision.actions.flatMap(migrationsOf).map(({ pid, to }) => [pid, to]));
  const [before, after] = [new Map<number, number>(), movedTo].map((moved) => {
    const under = groupBy(interval.tasks, ({ pid, cpu }) => caches.get(moved.get(pid) ?? cpu));
    const lines = ids.map((id) => sum((under.get(id) ?? []).map(({ traffic }) => traffic)));
    return lines.map((each) => Math.round((each * MILLION) / interval.durationNs));
  });
  const figures = ids.map(
    (id, index) => `LLC ${id}: ${before[index]}${after[index] === before[index] ? "" : ` → ${after[index]}`}`,
  );
  return [{ lines: "caches", text: `traffic in lines a millisecond, ${figures.join("; ")}` }];
}

function explainActions(outcome: Outcome, name: TaskNamer): Explanation[] {
  const { policy, reasons } = accountOf(outcome);
  return outcome.decision.actions.map((action, index) => {
    const [told, reason] = [tellAction(action, name), reasons[index]];
    if (reason === undefined) return { lines: "", text: told };
    const { lines, text } = explainReason(policy, reason);
    return { lines, text: `${told}: ${text}` };
  });
}

function explainEnd(outcome: Outcome): Explanation[] {
  const { stop, intensive, actions } = outcome.decision;
  const why = stop === undefined ? undefined : explainStop(accountOf(outcome).policy, stop);
  const sentences = [
    why ? `stop, ${stop}: ${why.text}` : actions.length === 0 && "no action",
    intensive && `Intensive CPUs: ${intensive.join(", ") || "none"}`,
  ].filter(Boolean);
  return sentences.length > 0 ? [{ lines: why?.lines ?? "", text: sentences.join(". ") }] : [];
}

/** The user's interval may bring it sooner. */
function explainNextStep({ decision: { nextStepMs } }: Outcome): Explanation[] {
  return nextStepMs ? [{ lines: "", text: `asks for its next step within ${nextStepMs} ms` }] : [];
}

function safe({ lines, text }: Explanation): Explanation {
  return { lines: printable(lines), text: printable(text) };
}

export function explain(interval: Interval, outcome: Outcome): Explanation[] {
  const name = taskNamer(interval, outcome);
  return [
    ...findingsOf(interval, outcome, name),
    ...explainCaches(interval, outcome),
    ...explainActions(outcome, name),
    ...explainEnd(outcome),
    ...explainNextStep(outcome),
  ].map(safe);
}

/** What moved a task in a step, or what kept it where it is. Nothing if it had no part in the interval. */
export function explainTask(interval: Interval, outcome: Outcome, pid: number): Explanation[] {
  const task = interval.tasks.find((each) => each.pid === pid);
  if (task === undefined) return [];
  const name = taskNamer(interval, outcome);
  const { actions } = outcome.decision;
  const own = explainActions(outcome, name).filter((_, index) =>
    migrationsOf(actions[index]).some((each) => each.pid === pid),
  );
  if (own.length > 0) return own.map(safe);

  const { policy, reasonsToStay } = accountOf(outcome);
  const reason = reasonsToStay.get(pid);
  const silence = `${task.asleep ? "it is asleep, and " : ""}the policy gave no reason`;
  const { lines, text } = reason === undefined ? { lines: "", text: silence } : explainReason(policy, reason);
  const end = reason === undefined && outcome.decision.stop !== undefined ? explainEnd(outcome) : [];
  return [{ lines, text: `${name(pid)} stays on CPU ${task.cpu}: ${text}` }, ...end].map(safe);
}

export function formatExplanation(told: readonly Explanation[]): string {
  const width = told.reduce((most, { lines }) => Math.max(most, lines.length), 7);
  return told.map(({ lines, text }) => `  ${lines.padEnd(width)} ${text}`).join("\n");
}
