// What holds after every step, whatever the input. These are stated apart from the core's own code.
import type { CpuSet } from "../core/cpu-set.js";
import { type Action, Op, type Step, type Task, Variant } from "../core/types.js";

interface Trade {
  readonly action: Action;
  readonly sent?: Task;
  readonly received?: Task;
}

/** A step that has run, with the tasks of its swaps and its one-way moves looked up. */
interface Facts extends Step {
  readonly swaps: readonly Trade[];
  readonly moves: readonly Trade[];
  readonly moved: readonly Task[];
}

function contains(set: CpuSet, cpu: number): boolean {
  return ((set[cpu >>> 5] ?? 0) & (1 << cpu)) !== 0;
}

function mayRunOn(task: Task | undefined, cpu: number): boolean {
  return task !== undefined && (task.allowed.length === 0 || contains(task.allowed, cpu));
}

function areDistinct(items: readonly unknown[]): boolean {
  return items.length < 2 || new Set(items).size === items.length;
}

function did({ decision }: Facts, op: Op): boolean {
  return decision.actions.some((action) => action.op === op);
}

function hasCompany({ interval }: Facts, task: Task): boolean {
  const queue = interval.queues.find(({ cpu }) => cpu === task.cpu);
  return queue?.tasks.some((other) => other !== task && other.tracked) ?? false;
}

const INVARIANTS: readonly (readonly [statement: string, holds: (facts: Facts) => boolean])[] = [
  [
    "a swap trades two tasks between their own CPUs, so every CPU keeps its number of tasks",
    ({ swaps }) =>
      swaps.every(
        ({ action: { source, cpu }, sent, received }) =>
          sent?.cpu === source && received?.cpu === cpu && source !== cpu,
      ),
  ],
  [
    "a swap breaks no affinity",
    ({ swaps }) =>
      swaps.every(
        ({ action, sent, received }) => mayRunOn(sent, action.cpu) && mayRunOn(received, action.source),
      ),
  ],
  [
    "a move takes a task from its own CPU to another that is online",
    ({ moves, interval }) =>
      moves.every(
        ({ action: { source, cpu }, sent }) =>
          sent?.cpu === source && source !== cpu && contains(interval.online, cpu),
      ),
  ],
  ["a move breaks no affinity", ({ moves }) => moves.every(({ action, sent }) => mayRunOn(sent, action.cpu))],
  ["an untracked task is never moved", ({ moved }) => moved.every(({ tracked }) => tracked)],
  ["a sole owner is never moved", (facts) => facts.moved.every((task) => hasCompany(facts, task))],
  [
    "a swap sends an above-average task to an intensive CPU, and brings back one that is not above average",
    ({ swaps, state, decision: { average } }) =>
      swaps.every(
        ({ action, sent, received }) =>
          state.intensive.includes(action.cpu) &&
          (sent?.intensity ?? 0) > average &&
          (received?.intensity ?? 0) <= average,
      ),
  ],
  ["no task moves twice in a step", ({ moved }) => areDistinct(moved)],
  [
    "a demotion is its step's only action",
    (facts) => !did(facts, Op.Demote) || facts.decision.actions.length === 1,
  ],
  [
    "the intensive list holds online CPUs, each once",
    ({ state, interval }) =>
      areDistinct(state.intensive) && state.intensive.every((cpu) => contains(interval.online, cpu)),
  ],
  [
    "with the repaired variant, a step that promotes leaves the list no longer than the prediction",
    (facts) =>
      facts.params.variant !== Variant.Repaired ||
      !did(facts, Op.Promote) ||
      facts.state.intensive.length <= facts.decision.predicted,
  ],
];

function tradesOf({ interval, decision }: Step, wanted: "swap" | "move"): Trade[] {
  const actions = decision.actions.filter(({ op }) => op === wanted);
  if (actions.length === 0) return [];
  const byPid = new Map<number, Task>();
  for (const queue of interval.queues) for (const task of queue.tasks) byPid.set(task.pid, task);
  return actions.map((action) => ({
    action,
    sent: byPid.get(action.pid),
    received: byPid.get(action.withPid),
  }));
}

/** The first invariant that a finished step breaks, in words. */
export function brokenInvariant(step: Step): string | undefined {
  const { params, state, interval, decision } = step;
  const [swaps, moves] = [tradesOf(step, "swap"), tradesOf(step, "move")];
  const moved: Task[] = [];
  for (const { sent, received } of swaps) if (sent && received) moved.push(sent, received);
  for (const { sent } of moves) if (sent) moved.push(sent);
  const facts = { params, state, interval, decision, swaps, moves, moved };
  return INVARIANTS.find(([, holds]) => !holds(facts))?.[0];
}
