// Fills in a policy's `@explain` lines.
import { MILLION } from "../core/policy.js";
import type { Interval } from "../records/types.js";
import type { Note } from "../schema/schema.js";
import { ownField } from "../schema/values.js";
import type { Explanation, TaskNamer } from "./explanation.js";
import { accountOf, type Outcome } from "./outcome.js";

const NAME = /\{(\w+)\}/g;

/** What a line may name besides the fields of the decision. */
export const TALLIES: Readonly<Record<string, (interval: Interval, outcome: Outcome) => number>> = {
  bufferFull: ({ bufferFull }) => bufferFull,
  traffic: ({ traffic }) => traffic,
  tasks: ({ tasks }) => tasks.length,
  trackedTasks: (_, { tasks }) => tasks.length,
  intensiveTasks: (_, outcome) => {
    const { threshold } = accountOf(outcome);
    return outcome.tasks.filter(({ intensity }) => intensity > threshold).length;
  },
};

export function namesIn({ text }: Note): string[] {
  return [...text.matchAll(NAME)].map(([, name]) => name);
}

/** A name that ends in Ppm is told as a ratio, and one that ends in Pid as a task. A line about no task is left out. */
export function findingsOf(interval: Interval, outcome: Outcome, nameOf: TaskNamer): Explanation[] {
  const { policy, working } = accountOf(outcome);
  const tell = (name: string): string | undefined => {
    const value =
      ownField(working, name) ??
      (Object.hasOwn(TALLIES, name) ? TALLIES[name](interval, outcome) : undefined);
    if (name.endsWith("Pid")) return value ? nameOf(Number(value)) : undefined;
    return value === undefined ? undefined : `${name.endsWith("Ppm") ? Number(value) / MILLION : value}`;
  };
  return policy.findings
    .filter((finding) => namesIn(finding).every((name) => tell(name) !== undefined))
    .map(({ label, text }) => ({
      lines: label,
      text: text.replace(NAME, (_, name: string) => tell(name) ?? ""),
    }));
}
