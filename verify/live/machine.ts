import { parseStat } from "../../host/machine/stat.js";
import { PARAMETERS, parseStatus, STATUS } from "../../measure/kernel-record/status.js";
import { parseCpuList } from "../../model/basics/cpu-list.js";
import type { Constants } from "../../model/records/params.js";
import type { Agent } from "./agent.js";
import { PMU_MODULE } from "./guest-programs.js";
import { guestPlatform } from "./live-kernel.js";

export { PARAMETERS };

const CGROUPS = "/sys/fs/cgroup";
const AGENT_PID = 1;
const PMU = "/sys/kernel/debug/synthetic_pmu";

/** Cache lines a microsecond: about what lbm and sjeng make. */
export const RATES = { intensive: 100, compute: 1, silent: 0 } as const;

export type Kind = keyof typeof RATES;

export interface Process {
  readonly pid: number;
  readonly kind: Kind;
}

/** A process as /proc shows it, which owes nothing to the patch. */
export interface Sighting extends Process {
  readonly cpu: number;
  /** In hundredths of a second. */
  readonly cpuTime: number;
}

function maskOf(cpus: string): string {
  return parseCpuList(cpus)
    .cpus.reduce((mask, cpu) => mask | (1n << BigInt(cpu)), 0n)
    .toString(16);
}

/** What there is to do and see in a live guest. */
export class Machine {
  constructor(readonly agent: Agent) {}

  /** Returns the guest's time in nanoseconds. */
  async sleep(milliseconds: number): Promise<number> {
    return Number(await this.agent.call("sleep", milliseconds));
  }

  /** With `cheap`, the counters count only their own reads. */
  async loadPmu({ inclinationPpm, baselinePpm }: Constants, cheap = false): Promise<void> {
    const { trafficEvent, fullEvent } = await guestPlatform();
    const parameters = [
      `config=${trafficEvent.config},${fullEvent.config}`,
      `inclination_ppm=${inclinationPpm} baseline_ppm=${baselinePpm} cheap=${Number(cheap)}`,
    ];
    await this.agent.call("insmod", PMU_MODULE, parameters.join(" "));
    // No real machine is without traffic, and the patch gives up on a counter that is. So the agent makes a little.
    if (!cheap) await this.setRate(AGENT_PID, "compute");
  }

  async controlPmu(command: string): Promise<void> {
    await this.agent.call("write", `${PMU}/control`, command);
  }

  /**
   * `events` that are open, all ever `opened`, `thread`, and `given.PID`: the traffic that the PMU has counted for a task.
   * `streams_us` and `squares_us` are the first node's n and n², integrated over time.
   */
  async pmuStatus(): Promise<Record<string, string>> {
    return parseStatus(await this.agent.call("read", `${PMU}/status`));
  }

  /** Writes the patch's parameters, in order. */
  async set(parameters: Readonly<Record<string, string | number>>): Promise<void> {
    for (const [name, value] of Object.entries(parameters)) {
      await this.agent.call("write", `${PARAMETERS}/${name}`, value);
    }
  }

  async status(): Promise<Record<string, string>> {
    return parseStatus(await this.agent.call("read", STATUS));
  }

  setRate(pid: number, kind: Kind): Promise<void> {
    return this.setTraffic(pid, RATES[kind], Number(kind === "intensive"));
  }

  /** While it runs, the process adds `streams` to the n of the PMU's a·n² + b. */
  setTraffic(pid: number, linesPerUs: number, streams: number): Promise<void> {
    return this.controlPmu(`rate ${pid} ${Math.round(1000 * linesPerUs)} ${Math.round(1000 * streams)}`);
  }

  /** Starts a workload of templates/live/workloads.c, bound to `cpus`. */
  async spawn(kind: Kind, cpus: string, workload: readonly (string | number)[] = ["spin"]): Promise<Process> {
    const pid = Number(await this.agent.call("spawn", kind, maskOf(cpus), ...workload));
    if (kind !== "silent") await this.setRate(pid, kind);
    return { pid, kind };
  }

  /** A busy process that makes no traffic yet. Of its name, what is safe in the agent's protocol stays. */
  async spawnNamed(name: string, cpu: number): Promise<number> {
    const comm = name.replace(/[^\w.-]/g, "_");
    return Number(await this.agent.call("spawn", comm, maskOf(`${cpu}`), "spin"));
  }

  /** Deals busy processes out to the CPUs, the intensive ones first. They stay bound until `bind`. */
  async spawnMixed(intensive: number, compute: number, cpus: string): Promise<Process[]> {
    const seats = parseCpuList(cpus).cpus;
    const processes: Process[] = [];
    for (let index = 0; index < intensive + compute; index++) {
      processes.push(
        await this.spawn(index < intensive ? "intensive" : "compute", `${seats[index % seats.length]}`),
      );
    }
    return processes;
  }

  async bind(processes: readonly Process[], cpus: string): Promise<void> {
    await this.agent.call("affinity", maskOf(cpus), ...processes.map(({ pid }) => pid));
  }

  async renice({ pid }: Process, nice: number): Promise<void> {
    await this.agent.call("nice", nice, pid);
  }

  /** Makes a cgroup with these settings, moves the processes into it, and returns its folder. */
  async makeCgroup(
    name: string,
    settings: Readonly<Record<string, string | number>>,
    processes: readonly Process[],
  ): Promise<string> {
    const folder = `${CGROUPS}/${name}`;
    await this.agent.call("write", `${CGROUPS}/cgroup.subtree_control`, "+cpuset +cpu");
    await this.agent.call("mkdir", folder);
    for (const [file, value] of Object.entries(settings))
      await this.agent.call("write", `${folder}/${file}`, value);
    for (const { pid } of processes) await this.agent.call("write", `${folder}/cgroup.procs`, pid);
    return folder;
  }

  async kill(processes: readonly Process[]): Promise<void> {
    await this.agent.call("kill", ...processes.map(({ pid }) => pid));
  }

  async look(processes: readonly Process[]): Promise<Sighting[]> {
    const lines = (await this.agent.call("read", ...processes.map(({ pid }) => `/proc/${pid}/stat`))).split(
      "\n",
    );
    return processes.map((process, index) => {
      const field = parseStat(lines[index]);
      const cpuTime = Number(field("userTicks")) + Number(field("systemTicks"));
      return { ...process, cpu: Number(field("processor")), cpuTime };
    });
  }
}
