// What holds after every step, whatever the input. These are stated apart from the core's own code.
import type { CpuSet } from "../core/policy.js";
import { type Action, Op, type Runqueue, type Step, type Task } from "../core/policy.js";

/** A swap or a one-way move, with its tasks looked up. */
interface Trade {
  readonly action: Action;
  readonly isSwap: boolean;
  readonly sent?: Task;
  readonly received?: Task;
  /** The runqueues of the action's source and CPU, as the interval ended. */
  readonly from?: Runqueue;
  readonly to?: Runqueue;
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

function trackedOn(queue: Runqueue | undefined): Task[] {
  return queue?.tasks.filter(({ tracked }) => tracked) ?? [];
}

function weightOn(queue: Runqueue | undefined): number {
  return trackedOn(queue).reduce((sum, { weight }) => sum + weight, 0);
}

function hasCompany(queue: Runqueue | undefined, task: Task | undefined): boolean {
  return queue?.tasks.some((other) => other !== task && other.tracked) ?? false;
}

function differByTwoPercentAtMost(one: number, other: number): boolean {
  return 100 * Math.max(one, other) <= 102 * Math.min(one, other);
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

const ONLY_TRACKED: OfTrade = [
  "an untracked task is never moved",
  (trade) => tasksOf(trade).every(({ tracked }) => tracked),
];

const SOUND_LIST: OfStep = [
  "the intensive list holds online CPUs, each once",
  ({ state: { intensive }, interval }) =>
    (intensive.length < 2 || new Set(intensive).size === intensive.length) &&
    intensive.every((cpu) => contains(interval.online, cpu)),
];

const PAPER_TRADES: readonly OfTrade[] = [
  ONLY_TRACKED,
  [
    "a sole owner is never moved",
    ({ isSwap, sent, received, from, to }) => hasCompany(from, sent) && (!isSwap || hasCompany(to, received)),
  ],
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
  SOUND_LIST,
  [
    "with the repaired variant, a step that promotes leaves the list no longer than the prediction",
    (step) =>
      step.params.variant !== "repaired" ||
      !did(step, Op.Promote) ||
      step.state.intensive.length <= step.decision.predicted,
  ],
];

const FAIR_TRADES: readonly OfTrade[] = [
  ONLY_TRACKED,
  ["a task moves only between CPUs of equal capacity", ({ from, to }) => from?.capacity === to?.capacity],
  [
    "a swap trades tasks of like weight between CPUs of like weight, unless no task waits",
    ({ isSwap, sent, received, from, to }, { interval }) =>
      !isSwap ||
      (differByTwoPercentAtMost(sent?.weight ?? 0, received?.weight ?? 0) &&
        differByTwoPercentAtMost(weightOn(from), weightOn(to))) ||
      interval.queues.every((queue) => trackedOn(queue).length <= 1),
  ],
  [
    "a swap sends the hungrier of its tasks",
    ({ isSwap, sent, received }) => !isSwap || (sent?.intensity ?? 0) > (received?.intensity ?? 0),
  ],
  [
    "a move takes a CPU's only tracked task to a CPU with none",
    ({ isSwap, sent, from, to }) => isSwap || (!hasCompany(from, sent) && trackedOn(to).length === 0),
  ],
];

const FAIR_STEPS: readonly OfStep[] = [
  [
    "no more tasks move than the migration budget allows",
    ({ params, decision }) =>
      decision.actions.reduce((moved, { op }) => moved + (op === Op.Swap ? 2 : 1), 0) <=
      params.migrationBudget,
  ],
  SOUND_LIST,
];

interface Invariants {
  readonly ofTrades: readonly OfTrade[];
  readonly ofSteps: readonly OfStep[];
}

const SAFETY_ALONE: Invariants = { ofTrades: SAFETY, ofSteps: [] };
const PAPER: Invariants = { ofTrades: [...SAFETY, ...PAPER_TRADES], ofSteps: PAPER_STEPS };

/** An edited model may break these on purpose. One that has done away with the variants is held to the paper's. */
const OF_VARIANT = new Map<string | undefined, Invariants>([
  [undefined, PAPER],
  ["listing", PAPER],
  ["repaired", PAPER],
  ["fair", { ofTrades: [...SAFETY, ...FAIR_TRADES], ofSteps: FAIR_STEPS }],
]);

function tradesOf({ interval, decision }: Step): Trade[] {
  const actions = decision.actions.filter(({ op }) => op !== Op.Promote && op !== Op.Demote);
  if (actions.length === 0) return [];
  const byPid = new Map<number, Task>();
  const byCpu = new Map<number, Runqueue>();
  for (const queue of interval.queues) {
    byCpu.set(queue.cpu, queue);
    for (const task of queue.tasks) byPid.set(task.pid, task);
  }
  const moved = new Set<Task>();
  return actions.map((action) => {
    const [isSwap, sent, received] = [
      action.op === Op.Swap,
      byPid.get(action.pid),
      byPid.get(action.withPid),
    ];
    const isRepeat = tasksOf({ isSwap, sent, received }).some((task) => moved.size === moved.add(task).size);
    return {
      action,
      isSwap,
      sent,
      received,
      from: byCpu.get(action.source),
      to: byCpu.get(action.cpu),
      isRepeat,
    };
  });
}

/** The first invariant that a finished step breaks: of safety, and if asked, of its variant. */
export function breachOf(step: Step, withVariants: boolean): Breach | undefined {
  const { ofTrades, ofSteps } = (withVariants && OF_VARIANT.get(step.params.variant)) || SAFETY_ALONE;
  const trades = tradesOf(step);
  for (const [statement, holds] of trades.length > 0 ? ofTrades : []) {
    const trade = trades.find((each) => !holds(each, step));
    if (trade) return { statement, action: trade.action };
  }
  const broken = ofSteps.find(([, holds]) => !holds(step));
  return broken && { statement: broken[0] };
}
