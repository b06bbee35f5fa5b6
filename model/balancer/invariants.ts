// What holds after every step, whatever the input. These are stated apart from the core's own code.
import type { CpuSet } from "../core/cpu-set.js";
import { type Action, Op, type Step, type Task, Variant } from "../core/types.js";

/** A swap or a one-way move, with its tasks looked up. */
interface Trade {
  readonly action: Action;
  readonly isSwap: boolean;
  readonly sent?: Task;
  readonly received?: Task;
  /** Whether an earlier action of the step has one of them too. */
  readonly isRepeat: boolean;
}

export interface Breach {
  readonly statement: string;
  /** The first that is at fault, if one is. */
  readonly action?: Action;
}

type OfTrade = readonly [statement: string, holds: (trade: Trade, step: Step) => boolean];
type OfStep = readonly [statement: string, holds: (step: Step) => boolean];

function contains(set: CpuSet, cpu: number): boolean {
  return ((set[cpu >>> 5] ?? 0) & (1 << cpu)) !== 0;
}

function mayRunOn(task: Task | undefined, cpu: number): boolean {
  return task !== undefined && (task.allowed.length === 0 || contains(task.allowed, cpu));
}

function did({ decision }: Step, op: Op): boolean {
  return decision.actions.some((action) => action.op === op);
}

function hasCompany({ interval }: Step, task: Task): boolean {
  const queue = interval.queues.find(({ cpu }) => cpu === task.cpu);
  return queue?.tasks.some((other) => other !== task && other.tracked) ?? false;
}

function tasksOf({ isSwap, sent, received }: Pick<Trade, "isSwap" | "sent" | "received">): Task[] {
  return (isSwap ? [sent, received] : [sent]).filter((task) => task !== undefined);
}

/** Every model must keep these. The kernel drops an action that breaks one. */
const SAFETY: readonly OfTrade[] = [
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

/** An edited model may break the paper's on purpose. */
const PAPER_TRADES: readonly OfTrade[] = [
  ["an untracked task is never moved", (trade) => tasksOf(trade).every(({ tracked }) => tracked)],
  ["a sole owner is never moved", (trade, step) => tasksOf(trade).every((task) => hasCompany(step, task))],
  [
    "a swap sends an above-average task to an intensive CPU, and brings back one that is not above average",
    ({ isSwap, action, sent, received }, { state, decision: { average } }) =>
      !isSwap ||
      (state.intensive.includes(action.cpu) &&
        (sent?.intensity ?? 0) > average &&
        (received?.intensity ?? 0) <= average),
  ],
];

const PAPER_STEPS: readonly OfStep[] = [
  [
    "a demotion is its step's only action",
    (step) => !did(step, Op.Demote) || step.decision.actions.length === 1,
  ],
  [
    "the intensive list holds online CPUs, each once",
    ({ state: { intensive }, interval }) =>
      (intensive.length < 2 || new Set(intensive).size === intensive.length) &&
      intensive.every((cpu) => contains(interval.online, cpu)),
  ],
  [
    "with the repaired variant, a step that promotes leaves the list no longer than the prediction",
    (step) =>
      step.params.variant !== Variant.Repaired ||
      !did(step, Op.Promote) ||
      step.state.intensive.length <= step.decision.predicted,
  ],
];

function tradesOf({ interval, decision }: Step): Trade[] {
  const actions = decision.actions.filter(({ op }) => op !== Op.Promote && op !== Op.Demote);
  if (actions.length === 0) return [];
  const byPid = new Map<number, Task>();
  for (const queue of interval.queues) for (const task of queue.tasks) byPid.set(task.pid, task);
  const moved = new Set<Task>();
  return actions.map((action) => {
    const [isSwap, sent, received] = [
      action.op === Op.Swap,
      byPid.get(action.pid),
      byPid.get(action.withPid),
    ];
    const isRepeat = tasksOf({ isSwap, sent, received }).some((task) => moved.size === moved.add(task).size);
    return { action, isSwap, sent, received, isRepeat };
  });
}

/** The first invariant that a finished step breaks. */
export function breachOf(step: Step, withPapers: boolean): Breach | undefined {
  const trades = tradesOf(step);
  if (trades.length === 0 && !withPapers) return undefined;
  for (const [statement, holds] of withPapers ? [...SAFETY, ...PAPER_TRADES] : SAFETY) {
    const trade = trades.find((each) => !holds(each, step));
    if (trade) return { statement, action: trade.action };
  }
  const broken = withPapers ? PAPER_STEPS.find(([, holds]) => !holds(step)) : undefined;
  return broken && { statement: broken[0] };
}
