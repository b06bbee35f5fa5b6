import { KeptFile } from "./kept-file.js";
import { TICK_NS } from "./stat.js";

const STAT = new KeptFile("/proc/stat");

export interface CpuTimes {
  /** For each online CPU, the time since boot in which it ran no task: idle, or taken by a hypervisor. */
  readonly unusedNs: ReadonlyMap<number, number>;
  /** On the whole machine, the reader included. */
  readonly runnableTasks: number;
}

/** Idle time is measured exactly, where busy time is only sampled at the tick. */
export function readCpuTimes(text: string = STAT.read() ?? ""): CpuTimes {
  const unusedNs = new Map<number, number>();
  for (const [, cpu, columns] of text.matchAll(/^cpu(\d+) (.*)$/gm)) {
    const [, , , idle, waitingForIo, , , stolen = 0] = columns.split(" ").map(Number);
    unusedNs.set(Number(cpu), (idle + waitingForIo + stolen) * TICK_NS);
  }
  return { unusedNs, runnableTasks: Number(/^procs_running (\d+)$/m.exec(text)?.[1] ?? 0) };
}
