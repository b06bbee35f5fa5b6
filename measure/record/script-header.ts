import { coreNameIn, type Sharing, sharingIn } from "../../formats/perf/script-topology.js";
import { siblingThreadsIn } from "../../formats/perf/sibling-threads.js";
import { Cores } from "../../host/machine/cores.js";
import type { CpuFacts, Topology } from "../../host/machine/topology.js";
import { parseCpuList } from "../../model/basics/cpu-list.js";
import { wholeNumber } from "../../model/basics/value-checks.js";
import { MAX_CPUS } from "../../model/core/policy.js";
import { MAX_DOMAINS } from "../../model/records/validation.js";
import type { SampleReader } from "./samples.js";

/** What `perf script --header -I` tells of the machine. */
export class ScriptHeader {
  readonly cores = new Cores();
  readonly #nodes = new Map<number, readonly number[]>();
  readonly #counts = new Map<string, number>();
  readonly #outermost = new Map<number, Sharing>();
  readonly #firstThreadsByName = new Map<string, number>();
  #isHybrid = false;

  add(text: string, samples: SampleReader): void {
    const [, node, cpus] = /^# node(\d+) cpu list *: *(\d\S*)/.exec(text) ?? [];
    if (node !== undefined)
      this.#nodes.set(wholeNumber(Number(node), "node", 0, MAX_DOMAINS - 1), parseCpuList(cpus).cpus);
    const [, kind, count] = /^# nrcpus (online|avail) *: *(\d+)/.exec(text) ?? [];
    if (kind !== undefined) this.#counts.set(kind, wholeNumber(Number(count), "nrcpus", 1, MAX_CPUS));
    this.#addCore(text);
    this.#addSharing(sharingIn(text));
    this.#isHybrid ||= text.startsWith("# hybrid cpu system");
    // A counter that never moved has no other line.
    const event = /^# event : name = (\S+), /.exec(text)?.[1];
    if (event !== undefined) samples.roles.of(event);
  }

  topology(sampled: Iterable<number>): Topology {
    if (this.#nodes.size > 0) return this.#nodes;
    // With some CPUs offline, their count does not say which.
    const count =
      this.#counts.get("online") === this.#counts.get("avail") ? (this.#counts.get("online") ?? 0) : 0;
    const cpus = new Set([...Array(count).keys(), ...this.#outermost.keys(), ...sampled]);
    return new Map([[0, [...cpus].sort((a, b) => a - b)]]);
  }

  factsOf(cpu: number, domain: readonly number[]): CpuFacts {
    const [shared, core] = [this.#outermost.get(cpu), this.cores.coreOf(cpu)];
    // A socket that holds the whole node says no more than the node does.
    const isKnown = shared !== undefined && (shared.rank > 0 || shared.cpus[0] > domain[0]);
    return { cacheSiblings: isKnown ? shared.cpus : [], coreSiblings: core === undefined ? [] : [core] };
  }

  /** What a policy would want to know, and the header does not say. */
  warnings(): string[] {
    const hasCaches = [...this.#outermost.values()].some(({ rank }) => rank > 0);
    const warnings: string[] = [];
    if (!hasCaches) {
      warnings.push(
        `the file names no caches${this.cores.isEmpty ? " or cores" : ""}, so the trace takes each ` +
          `${this.#outermost.size > 0 ? "die or node" : "node"} for one cache, and may hide what there is to gain; ` +
          "perf script --header -I names them, if perf record wrote to a file and not to a pipe",
      );
    }
    if (this.#isHybrid)
      warnings.push(
        "the CPU is hybrid, but perf's header has no capacities, so the trace takes all as equal",
      );
    return warnings;
  }

  /** The lists of threads come first and have the last word, since some machines repeat a core's ID. */
  #addCore(text: string): void {
    const threads = siblingThreadsIn(text);
    if (threads !== undefined) this.cores.addList(threads);
    const [cpu, name] = coreNameIn(text) ?? [];
    if (cpu === undefined || name === undefined || this.cores.coreOf(cpu) !== undefined) return;
    const first = this.#firstThreadsByName.get(name) ?? cpu;
    this.#firstThreadsByName.set(name, first);
    this.cores.add([first, cpu]);
  }

  #addSharing(sharing: Sharing | undefined): void {
    if (sharing === undefined) return;
    for (const cpu of sharing.cpus)
      if (sharing.rank > (this.#outermost.get(cpu)?.rank ?? -Infinity)) this.#outermost.set(cpu, sharing);
  }
}
