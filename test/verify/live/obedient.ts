// A policy that does as its parameters say, so that a scenario can try one thing of the glue's at a time.
import { folderOf } from "../../support/one-file.js";

/** The nice values that pick tasks out. */
export const NICE = { goes: 1, swaps: 2, partner: 3 };

export const obedient = () =>
  folderOf(`// Obedient policy. It is for tests.
import { type Cpu, type Decision, type Interval, intensityOf, moveTask, swapTasks, type u32 } from "./policy.js";

export interface Params {
  /** It acts once for each new value. @default 0 */
  readonly ticket: u32;
  /** Where tasks go. @default 0 */
  readonly target: Cpu;
  /** It holds a ticket until one of its tasks is asleep. @default false */
  readonly waitsForSleep: boolean;
  /** What the node of CPU 0 asks for. @default 0 */
  readonly firstAsksMs: u32;
  /** What any other asks for. @default 0 */
  readonly othersAskMs: u32;
}

export interface State {
  served: u32;
}

export interface TaskMemory {
  seen: u32;
}

declare module "./policy.js" {
  interface Task {
    readonly memory: TaskMemory;
  }
  interface Decision {
    /** The most steps that a task has been in. @record */
    oldest: u32;
    /** It makes the policy name these inputs. */
    counted: boolean;
  }
}

export enum Reason {
  /** Its "nice" is 0, or 100% \\ plain??! */
  Plain = "plain",
  /** Its nice value is 4. */
  Four = "four",
  /** Its nice value is 5. */
  Five = "five",
  Other = "other",
}

export function balance(params: Params, state: State, interval: Interval, decision: Decision): void {
  decision.nextStepMs = interval.queues.some((queue) => queue.cpu === 0) ? params.firstAsksMs : params.othersAskMs;
  decision.average = 50000;
  decision.counted = interval.queues.some((queue) => queue.traffic > queue.busyNs);
  const tasks = interval.queues.flatMap((queue) => queue.tasks);
  for (const task of tasks) {
    if (task.memory.seen < 1000) task.memory.seen++;
    decision.oldest = Math.max(decision.oldest, task.memory.seen);
    task.tracked = task.awakePercent > 0;
    task.intensity = intensityOf(task);
    task.reason = task.nice === 0 ? Reason.Plain : task.nice === 4 ? Reason.Four : task.nice === 5 ? Reason.Five : Reason.Other;
  }

  if (state.served === params.ticket) return;
  if (params.waitsForSleep && !tasks.some((task) => task.asleep && task.nice > 0)) return;
  state.served = params.ticket;
  for (const task of tasks) if (task.nice === ${NICE.goes}) moveTask(decision, task, params.target);
  const one = tasks.find((task) => task.nice === ${NICE.swaps});
  const other = tasks.find((task) => task.nice === ${NICE.partner});
  if (one && other) swapTasks(decision, one, other);
}
`);
