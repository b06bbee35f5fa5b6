import { expect } from "vitest";
import { parseCpuList } from "../../../model/basics/cpu-list.js";
import { Machine, PARAMETERS } from "../../../verify/live/machine.js";

const LEAKS = "/sys/kernel/debug/kmemleak";
const SINCE_BOOT = [
  "steps",
  "swaps_made",
  "swaps_dropped",
  "moves_made",
  "moves_dropped",
  "vetoes",
  "tasks_left_out",
  "records_lost",
];

/** A guest for the length of one scenario, which sees nothing of those before and leaves nothing behind. */
export class BorrowedMachine extends Machine {
  readonly #spawned = new Set();
  readonly #parameters = new Map();
  #counts = {};

  static async borrow(agent) {
    const machine = new BorrowedMachine(agent);
    machine.#counts = await machine.status();
    return machine;
  }

  async status() {
    const status = await super.status();
    for (const name of SINCE_BOOT.filter((each) => each in status))
      status[name] = `${Number(status[name]) - Number(this.#counts[name] ?? 0)}`;
    return status;
  }

  async set(parameters) {
    for (const name of Object.keys(parameters)) {
      if (name !== "enabled" && !this.#parameters.has(name))
        this.#parameters.set(name, (await this.agent.call("read", `${PARAMETERS}/${name}`)).trim());
    }
    await super.set(parameters);
  }

  async spawn(kind, cpus, workload?) {
    const process = await super.spawn(kind, cpus, workload);
    this.#spawned.add(process);
    return process;
  }

  async kill(processes) {
    for (const process of processes) this.#spawned.delete(process);
    await super.kill(processes);
  }

  /** Deals the processes out to the CPUs in turn, and then frees them to move among those. */
  async deal(processes, cpus: string) {
    const seats = parseCpuList(cpus).cpus;
    for (const [index, process] of processes.entries())
      await this.bind([process], `${seats[index % seats.length]}`);
    await this.bind(processes, cpus);
  }

  /** The guest must have booted with kmemleak on. */
  async expectNoLeak() {
    // kmemleak reports an object once it is 5 s old and two scans have found it unchanged.
    await this.sleep(5000);
    for (const scan of ["scan", "scan"]) await this.agent.call("write", LEAKS, scan);
    expect(await this.agent.call("read", LEAKS)).toBe("");
  }

  async giveBack() {
    await this.kill([...this.#spawned]);
    await super.set(Object.fromEntries(this.#parameters));
    await this.agent.call("stream");
  }
}
