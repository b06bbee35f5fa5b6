import { diffArrays } from "diff";
import type { Sources } from "./sources.js";

/** The share of lines that a renamed file keeps, as in git. */
const LEAST_LIKENESS = 0.5;

function likeness(one: string, other: string): number {
  const [before, after] = [one, other].map((text) => text.split("\n").filter((line) => /\w/.test(line)));
  const common = diffArrays(before, after).filter(({ added, removed }) => !added && !removed);
  return common.reduce((sum, { count }) => sum + count, 0) / Math.max(before.length, after.length, 1);
}

/** The new names of the files of `before` that `after` has under another. */
export function renamesBetween(before: Sources, after: Sources): Map<string, string> {
  const gone = [...before].filter(([name]) => !after.has(name));
  const added = [...after].filter(([name]) => !before.has(name));
  const pairs = gone.flatMap(([from, old]) =>
    added.map(([to, text]) => ({ from, to, score: likeness(old, text) })),
  );
  const renames = new Map<string, string>();
  for (const { from, to, score } of pairs.sort((a, b) => b.score - a.score)) {
    if (score >= LEAST_LIKENESS && !renames.has(from) && ![...renames.values()].includes(to))
      renames.set(from, to);
  }
  return renames;
}
