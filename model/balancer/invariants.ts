// What holds after every step of any model, whatever the input. A policy may state more, in its invariants.ts.
import {
  type Action,
  type CpuSet,
  Op,
  type Runqueue,
  type Step,
  type Task,
  type Trade,
} from "../core/policy.js";

/** A swap or a one-way move, with what could be found of its tasks and runqueues. */
interface Attempt extends Partial<Trade> {
  readonly action: Action;
  readonly isSwap: boolean;
  /** Whether an earlier action of the step has one of its tasks too. */
  readonly isRepeat: boolean;
}

export interface Breach {
  readonly statement: string;
  /** The first that is at fault, if one is. */
  readonly action?: Action;
}

/** A policy's own. They are asked only about a step that is safe. */
export type Invariants = (
  step: Step,
  trades: readonly (Trade & { readonly action: Action })[],
) => Breach | undefined;

type Rule = readonly [statement: string, holds: (attempt: Attempt, step: Step) => boolean];

function contains(set: CpuSet, cpu: number): boolean {
  return ((set[cpu >>> 5] ?? 0) & (1 << cpu)) !== 0;
}

function mayRunOn(task: Task | null | undefined, cpu: number): boolean {
  return !!task && (task.allowed.length === 0 || contains(task.allowed, cpu));
}

/** Every model must keep these. The kernel drops an action that breaks one. */
const SAFETY: readonly Rule[] = [
  [
    "a swap trades two tasks between their own CPUs, so every CPU keeps its number of tasks",
    ({ isSwap, action: { source, cpu }, sent, received }) =>
      !isSwap || (sent?.cpu === source && received?.cpu === cpu && source !== cpu),
  ],
  [
    "a swap breaks no affinity",
    ({ isSwap, action, sent, received }) =>
      !isSwap || (mayRunOn(sent, action.cpu) && mayRunOn(received, action.source)),
  ],
  [
    "a move takes a task from its own CPU to another that is online",
    ({ isSwap, action: { source, cpu }, sent }, { interval }) =>
      isSwap || (sent?.cpu === source && source !== cpu && contains(interval.online, cpu)),
  ],
  ["a move breaks no affinity", ({ isSwap, action, sent }) => isSwap || mayRunOn(sent, action.cpu)],
  ["no task moves twice in a step", ({ isRepeat }) => !isRepeat],
];

function attemptsOf({ interval, decision }: Step): Attempt[] {
  const actions = decision.actions.filter(({ op }) => op !== Op.Promote && op !== Op.Demote);
  if (actions.length === 0) return [];
  const byPid = new Map<number, Task>();
  const byCpu = new Map<number, Runqueue>();
  // A task on any other CPU breaks the same rule as one that is nowhere.
  const named = new Set<number>();
  for (const { source, cpu } of actions) named.add(source).add(cpu);
  for (const queue of interval.queues) {
    if (!named.has(queue.cpu)) continue;
    byCpu.set(queue.cpu, queue);
    for (const task of queue.tasks) byPid.set(task.pid, task);
  }
  const moved = new Set<Task>();
  const isRepeat = (task?: Task | null): boolean => !!task && moved.size === moved.add(task).size;
  return actions.map((action) => {
    const isSwap = action.op === Op.Swap;
    const [sent, received] = [byPid.get(action.pid), isSwap ? byPid.get(action.withPid) : null];
    const [from, to] = [byCpu.get(action.source), byCpu.get(action.cpu)];
    return { action, isSwap, sent, received, from, to, isRepeat: isRepeat(sent) || isRepeat(received) };
  });
}

/** The first invariant that a finished step breaks: of safety, and then of those that are given. */
export function breachOf(step: Step, own?: Invariants): Breach | undefined {
  const attempts = attemptsOf(step);
  for (const [statement, holds] of attempts.length > 0 ? SAFETY : []) {
    const attempt = attempts.find((each) => !holds(each, step));
    if (attempt) return { statement, action: attempt.action };
  }
  return own?.(step, attempts as Required<Attempt>[]);
}
