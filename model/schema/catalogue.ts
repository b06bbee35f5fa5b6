// The inputs that a model gets by declaring them. Three places supply each, and have the same names:
// templates/inputs for the kernel, measure/record/inputs.ts, and model/simulator/inputs.ts.
import { groupBy } from "../basics/group-by.js";
import { LAST_CPU } from "../core/policy.js";
import { U32_MAX, U53_MAX } from "../core/subset.js";

export const MAX_PID = 2 ** 31 - 1;
export const NICE_0_WEIGHT = 1024;
export const FULL_CAPACITY = 1024;
/** The most tasks that the kernel reports of one runqueue. */
export const TASKS_PER_CPU = 64;
/** A sleeper is still listed this long after it last ran, so that short intervals do not lose sight of it. */
export const SLEEPER_LISTED_MS = 1000;

/** Linux's weights, from nice -20 to 19. Each is about 1.25 times the next. */
const NICE_WEIGHTS = [
  88761, 71755, 56483, 46273, 36291, 29154, 23254, 18705, 14949, 11916, 9548, 7620, 6100, 4904, 3906, 3121,
  2501, 1991, 1586, 1277, 1024, 820, 655, 526, 423, 335, 272, 215, 172, 137, 110, 87, 70, 56, 45, 36, 29, 23,
  18, 15,
];

export function weightOfNice(nice: number): number {
  return NICE_WEIGHTS[nice + 20];
}

export interface Input<Subject = never> {
  readonly min: number;
  readonly max: number;
  /** It is a CPU's number, so a model for fewer CPUs may give it a narrower type. */
  readonly namesCpu?: boolean;
  /** Its value on a flat machine of equal tasks, which holds wherever a trace does not say. */
  flat(subject: Subject): number;
}

/** A runqueue's place: its CPU, and the first CPU of its domain. */
export interface Seat {
  readonly cpu: number;
  readonly firstCpu: number;
}

/** What a task is at any moment, so a veto may know it too. */
export const TASK_TRAITS = {
  nice: { min: -20, max: 19, flat: () => 0 },
  /** The most is that of a cgroup with the greatest shares. */
  weight: { min: 1, max: 2 ** 18, flat: () => NICE_0_WEIGHT },
  tgid: { min: 0, max: MAX_PID, flat: ({ pid }) => pid },
  runnablePercent: { min: 0, max: 100, flat: () => 100 },
} satisfies Record<string, Input<{ readonly pid: number }>>;

export const TASK_INPUTS = {
  ...TASK_TRAITS,
  awakePercent: { min: 0, max: 100, flat: () => 100 },
} satisfies Record<string, Input<{ readonly pid: number }>>;

export const QUEUE_TRAITS = {
  llcId: { min: 0, max: LAST_CPU, namesCpu: true, flat: ({ firstCpu }) => firstCpu },
  coreId: { min: 0, max: LAST_CPU, namesCpu: true, flat: ({ cpu }) => cpu },
  capacity: { min: 1, max: FULL_CAPACITY, flat: () => FULL_CAPACITY },
} satisfies Record<string, Input<Seat>>;

interface Counts {
  readonly runtimeNs: number;
  readonly traffic: number;
}

/** A runqueue with the tasks that an interval lists on it. */
export interface FilledSeat extends Seat {
  readonly tasks?: readonly Counts[];
}

function totalOf({ tasks = [] }: FilledSeat, count: keyof Counts): number {
  let total = 0;
  // Not task[count], which V8 would look up by name for every task of a trace.
  for (const task of tasks)
    total = Math.min(total + (count === "traffic" ? task.traffic : task.runtimeNs), U53_MAX);
  return total;
}

export const QUEUE_INPUTS = {
  ...QUEUE_TRAITS,
  traffic: { min: 0, max: U53_MAX, flat: (queue) => totalOf(queue, "traffic") },
  busyNs: { min: 0, max: U53_MAX, flat: (queue) => totalOf(queue, "runtimeNs") },
} satisfies Record<string, Input<FilledSeat>>;

/** What a veto may know of either side of a move. */
export const SIDE_INPUTS = {
  ...QUEUE_TRAITS,
  weight: { min: 0, max: U32_MAX, flat: ({ tasks }) => Math.min(tasks * NICE_0_WEIGHT, U32_MAX) },
} satisfies Record<string, Input<Seat & { readonly tasks: number }>>;

export type TaskInput = keyof typeof TASK_INPUTS;
export type TaskTrait = keyof typeof TASK_TRAITS;
export type QueueInput = keyof typeof QUEUE_INPUTS;
export type SideInput = keyof typeof SIDE_INPUTS;
export type MoveInput = TaskTrait | `${"from" | "to"}${Capitalize<SideInput>}`;

/** An input of a move is one of the task that would move, or one of a side. */
export type MovePart = Input &
  (
    | { readonly of: "task"; readonly input: TaskTrait }
    | { readonly of: "from" | "to"; readonly input: SideInput }
  );

export function namesOf<Name extends string>(table: Readonly<Partial<Record<Name, unknown>>>): Name[] {
  return Object.keys(table) as Name[];
}

/** An input's name in the kernel's record and templates. */
export function inKernel(name: string): string {
  return name.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);
}

export const MOVE_INPUTS = Object.fromEntries([
  ...namesOf(TASK_TRAITS).map((input) => [input, { ...TASK_TRAITS[input], of: "task", input }]),
  ...namesOf(SIDE_INPUTS).flatMap((input) =>
    ["from", "to"].map((of) => [
      `${of}${input[0].toUpperCase()}${input.slice(1)}`,
      { ...SIDE_INPUTS[input], of, input },
    ]),
  ),
]) as Readonly<Record<MoveInput, MovePart>>;

/** The values that an input has in a model for this many CPUs. */
export function rangeOf({ min, max, namesCpu }: Input, cpus: number): { min: number; max: number } {
  return { min, max: namesCpu ? Math.min(max, cpus - 1) : max };
}

/** The inputs that differ from the flat machine's, which are all that a trace needs. */
export function unlikeFlat<Name extends string, Subject>(
  table: Readonly<Record<Name, Input<Subject>>>,
  subject: Subject,
  supply: (name: Name) => number | undefined,
): Partial<Record<Name, number>> {
  const inputs: Partial<Record<Name, number>> = {};
  for (const name of namesOf(table)) {
    const value = supply(name);
    if (value !== undefined && value !== table[name].flat(subject)) inputs[name] = value;
  }
  return inputs;
}

/** An interval's `queues`, unless its CPUs, in ascending order, are all those of a flat machine. */
export function queuesUnlikeFlat(
  cpus: readonly number[],
  supply: (name: QueueInput, cpu: number) => number | undefined,
  tasks: readonly (Counts & { readonly cpu: number })[] = [],
): { queues?: (Partial<Record<QueueInput, number>> & { cpu: number })[] } {
  const tasksOn = groupBy(tasks, ({ cpu }) => cpu);
  const queues = cpus
    .map((cpu) => ({
      cpu,
      ...unlikeFlat<QueueInput, FilledSeat>(
        QUEUE_INPUTS,
        { cpu, firstCpu: cpus[0], tasks: tasksOn.get(cpu) },
        (name) => supply(name, cpu),
      ),
    }))
    .filter((queue) => Object.keys(queue).length > 1);
  return queues.length > 0 ? { queues } : {};
}
