import { parseCpuList } from "../basics/cpu-list.js";
import { QUEUE_INPUTS } from "../schema/catalogue.js";
import type { Interval } from "./types.js";

/** The id of each CPU's last-level cache. A model that does not read them has not had them checked. */
export function cachesOf({ cpus: list, queues }: Interval): Map<number, number> {
  const { cpus } = parseCpuList(list);
  const caches = new Map(cpus.map((cpu) => [cpu, QUEUE_INPUTS.llcId.flat({ cpu, firstCpu: cpus[0] })]));
  for (const queue of Array.isArray(queues) ? queues : [])
    if (caches.has(queue?.cpu) && Number.isInteger(queue.llcId)) caches.set(queue.cpu, queue.llcId);
  return caches;
}
