// What a step of the fair variant found and did. It reads what the core decided, and decides nothing.
import { groupBy } from "../basics/group-by.js";
import { sum } from "../basics/statistics.js";
import { MILLION } from "../core/limits.js";
import { migrationsOf, movesTasks } from "../records/actions.js";
import { cachesOf } from "../records/caches.js";
import type { Interval, OneWayMove, Swap } from "../records/types.js";
import type { Outcome } from "./balancer.js";
import { describeMigration, type Explanation, type TaskNamer } from "./explanation.js";

function explainCaches(
  interval: Interval,
  { decision }: Outcome,
  caches: Map<number, number>,
): Explanation[] {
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

function purposeOf(
  { from, to, op }: Swap | OneWayMove,
  caches: Map<number, number>,
  isShared: (cpu: number) => boolean,
): Explanation {
  const [source, target] = [caches.get(from), caches.get(to)];
  if (source !== target) return { lines: "spread", text: `LLC ${source} is busier than LLC ${target}` };
  if (op === "swap" && isShared(from))
    return { lines: "gather", text: "hungry tasks should take turns on a CPU" };
  return { lines: "cores", text: "hungry tasks should not share a core" };
}

export function explainFair(interval: Interval, outcome: Outcome, name: TaskNamer): Explanation[] {
  const { decision, raw, tasks } = outcome;
  const caches = cachesOf(interval);
  const tasksOn = groupBy(tasks, ({ cpu }) => cpu);
  const isShared = (cpu: number): boolean => (tasksOn.get(cpu)?.length ?? 0) > 1;
  const hungry = tasks.filter(({ intensity }) => intensity > decision.average).length;
  return [
    { lines: "Eq.4", text: `${raw} for this interval, and ${decision.predicted} over the window` },
    {
      lines: "tasks",
      text: `${tasks.length} of ${interval.tasks.length} run steadily, and ${hungry} of those are intensive: above ${decision.average}`,
    },
    ...explainCaches(interval, outcome, caches),
    ...decision.actions.filter(movesTasks).map((action) => {
      const { lines, text } = purposeOf(action, caches, isShared);
      return { lines, text: `${text}: ${describeMigration(action, name)}` };
    }),
  ];
}
