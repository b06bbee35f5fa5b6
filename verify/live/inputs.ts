// A model that declares inputs gets a guest in which they vary, and the kernel's are held to that guest.
import type { Interval } from "../../model/records/types.js";
import { MOVE_INPUTS, type QueueInput, type TaskInput, weightOfNice } from "../../model/schema/catalogue.js";
import { policyOf, type Schema } from "../../model/schema/schema.js";
import type { BootOptions } from "./boot.js";
import type { Machine, Process } from "./machine.js";

const CPUS_PER_LLC = 4;
const CPUS_PER_CORE = 2;
/** Close enough that the tasks of a CPU still get like shares of it, as a swap needs. */
const NICE_VALUES = [0, 1, 0, -1, 0];

function declaresAny({ inputs }: Schema, names: readonly string[]): boolean {
  const declared = [...inputs.task, ...inputs.queue, ...inputs.move.map((name) => MOVE_INPUTS[name].input)];
  return declared.some((name) => names.includes(name));
}

function readsTopology(schema: Schema): boolean {
  return declaresAny(schema, ["llcId", "coreId"]);
}

export function readsPriority(schema: Schema): boolean {
  return declaresAny(schema, policyOf(schema).needsEqualWeights ? ["nice"] : ["nice", "weight"]);
}

export function topologyFor(schema: Schema): Pick<BootOptions, "sockets" | "threads"> {
  return readsTopology(schema) ? { sockets: 8 / CPUS_PER_LLC, threads: CPUS_PER_CORE } : {};
}

export function describeGuest(schema: Schema): string {
  const cpus = readsTopology(schema) ? "8 CPUs in 2 LLCs, with SMT," : "8 CPUs";
  return `${cpus} and 16 processes${readsPriority(schema) ? " of mixed nice values" : ""}`;
}

/** Returns each process's nice value, by pid. */
export async function mixNiceValues(
  machine: Machine,
  schema: Schema,
  processes: readonly Process[],
): Promise<Map<number, number>> {
  const values = readsPriority(schema) ? NICE_VALUES : [0];
  const niceValues = new Map<number, number>();
  for (const [index, process] of processes.entries()) {
    const nice = values[index % values.length];
    if (nice !== 0) await machine.renice(process, nice);
    niceValues.set(process.pid, nice);
  }
  return niceValues;
}

/** The first wrong value of each input. What the guest has no way to tell goes unchecked. */
export function wrongInputs(
  { inputs }: Schema,
  intervals: readonly Interval[],
  niceValues: ReadonlyMap<number, number>,
): string[] {
  const wrong = new Map<string, string>();
  const check = (owner: string, name: string, found: number | undefined, right: number | undefined): void => {
    if (right !== undefined && found !== right && !wrong.has(name))
      wrong.set(name, `the record gives ${owner} the ${name} ${found}, and it is ${right}`);
  };
  for (const { tasks, queues = [] } of intervals) {
    for (const task of tasks.filter(({ pid }) => niceValues.has(pid))) {
      const nice = niceValues.get(task.pid) ?? 0;
      const right: Partial<Record<TaskInput, number>> = { nice, weight: weightOfNice(nice), tgid: task.pid };
      for (const name of inputs.task) check(`pid ${task.pid}`, name, task[name], right[name]);
    }
    for (const queue of queues) {
      const { cpu } = queue;
      const right: Partial<Record<QueueInput, number>> = {
        llcId: cpu - (cpu % CPUS_PER_LLC),
        coreId: cpu - (cpu % CPUS_PER_CORE),
      };
      for (const name of inputs.queue) check(`CPU ${cpu}`, name, queue[name], right[name]);
    }
  }
  return [...wrong.values()];
}
