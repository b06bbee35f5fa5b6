import { shown } from "../basics/safe-text.js";
import { refuse } from "../basics/value-checks.js";
import { builtInMachine, type MemoryModel } from "./machines.js";
import { type SpecProgram, soloSeconds } from "./programs.js";
import { defineScenario, type Scenario } from "./scenario.js";
import type { ScenarioSpec, TaskSpec } from "./scenario-schema.js";
import { SUITE } from "./suite.js";

type Body = Omit<ScenarioSpec, "mlbScenario">;

/** Table 2. */
const COMPUTE: readonly SpecProgram[] = ["namd", "sjeng", "gamess", "gobmk"];
const MEMORY: readonly SpecProgram[] = ["lbm", "libquantum", "soplex", "GemsFDTD"];
const MIX1: readonly SpecProgram[] = [...MEMORY, ...COMPUTE];
const MIX2: readonly SpecProgram[] = ["lbm", "libquantum", "tonto", "zeusmp", ...COMPUTE];

/** Section 5.2: all start together, and each starts again until the last has finished once. */
function mix(programs: readonly SpecProgram[], count: number): TaskSpec[] {
  return programs.map((program) => ({ program, count, workSeconds: soloSeconds(program), restart: true }));
}

function endless(programs: readonly SpecProgram[], count: number): TaskSpec[] {
  return programs.map((program) => ({ program, count }));
}

function withTransfer(platform: Body["platform"], count: number): Body {
  const tasks = endless(MIX1, count)
    .map((task) => (task.program === "soplex" ? { ...task, count: count - 1 } : task))
    .filter((task) => task.count !== 0);
  return {
    description: "Section 5.3: mix 1, with a CPU-to-GPU transfer in place of a soplex",
    platform,
    durationSeconds: 400,
    tasks: [...tasks, { program: "gpu-transfer" }],
  };
}

/** Assumed: the paper gives 16 clients, and TPC-C four times the reads of TPC-B, but no timings. */
function withClients(benchmark: string, bursts: TaskSpec["bursts"]): Body {
  return {
    description: `Section 5.4.3: mix 2, with 16 I/O-bound clients that stand for ${benchmark}`,
    platform: "i7-2600",
    durationSeconds: 120,
    tasks: [...endless(MIX2, 1), { name: "client", program: "gobmk", count: 16, bursts }],
  };
}

/** The paper's threaded programs have no measured profile; a memory-bound and a compute one stand in. */
function threads(description: string, first?: string, second?: string): Body {
  return {
    description,
    tasks: [
      { program: "lbm", count: 8, workSeconds: 100, allowed: first },
      { program: "namd", count: 8, workSeconds: 100, allowed: second },
    ],
  };
}

/** Four E5-2690s to a node, with the inclination scaled by the rule of section 4.2. */
function fourfoldNodes(memory: MemoryModel): Body["machine"] {
  const { bandwidthMBps, inclinationPpm } = builtInMachine("e5-2690", memory);
  return { cpus: 64, nodes: 2, bandwidthMBps: 4 * bandwidthMBps, inclinationPpm: inclinationPpm / 4 };
}

const EXPERIMENTS: Readonly<Record<string, Body>> = {
  "e5-2690-mix1": { description: "Table 2: 8 memory-bound and 8 compute tasks", tasks: mix(MIX1, 2) },
  "e5-2690-mix2": { description: "Table 2: 4 memory-bound and 12 compute tasks", tasks: mix(MIX2, 2) },
  "i7-2600-mix1": {
    description: "Table 2: 4 memory-bound and 4 compute tasks",
    platform: "i7-2600",
    tasks: mix(MIX1, 1),
  },
  "i7-2600-mix2": {
    description: "Table 2: 2 memory-bound and 6 compute tasks",
    platform: "i7-2600",
    tasks: mix(MIX2, 1),
  },
  dynamic: {
    description: "Section 5.1: pairs of memory-bound tasks arrive every 30 s, and later leave",
    durationSeconds: 420,
    tasks: [
      ...endless(COMPUTE, 2),
      ...MEMORY.map((program, order) => ({
        program,
        count: 2,
        startSeconds: 30 + 30 * order,
        stopSeconds: 390 - 30 * order,
      })),
    ],
  },
  "e5-2690-gpu": withTransfer("e5-2690", 2),
  "i7-2600-gpu": withTransfer("i7-2600", 1),
  "io-bound": withClients("TPC-B", { runMs: 4, sleepMs: 100 }),
  "io-bound-heavy": withClients("TPC-C", { runMs: 1, sleepMs: 25 }),
  "vbsc-worst-case": {
    description: "Section 5.4.4: mix 1, with namd and sjeng killed at 300 s",
    platform: "i7-2600",
    tasks: mix(MIX1, 1).map((task) =>
      task.program === "namd" || task.program === "sjeng" ? { ...task, stopSeconds: 300 } : task,
    ),
  },
  "threads-shared": threads("Section 5.5, placement 1: two programs of 8 threads share all 8 CPUs"),
  "threads-split": threads("Section 5.5, placement 2: each program has 4 CPUs to itself", "0-3", "4-7"),
  daemons: {
    description: "Mix 1, with three daemons that wake cache-cold for 40 ms every 2 s",
    durationSeconds: 600,
    tasks: [
      ...endless(MIX1, 2),
      { name: "daemon", program: "stream", count: 3, bursts: { runMs: 40, sleepMs: 2000 } },
    ],
  },
  "two-node": {
    description: "Mix 1, eight times over, on a synthetic machine of 64 CPUs in two nodes",
    durationSeconds: 300,
    tasks: endless(MIX1, 16),
  },
};

const BUILT_IN = { ...EXPERIMENTS, ...SUITE };

/** Those of the experiments. */
export const SCENARIO_NAMES: readonly string[] = Object.keys(EXPERIMENTS);

/** With the suite. */
export const BUILT_IN_NAMES: readonly string[] = Object.keys(BUILT_IN);

export function builtInScenario(name: string): Scenario {
  return builtInUnder(name);
}

/** `memory` replaces the scenario's own. */
export function builtInUnder(name: string, memory?: MemoryModel): Scenario {
  if (!BUILT_IN_NAMES.includes(name))
    refuse("scenario", `expected one of ${BUILT_IN_NAMES.join(", ")}, found ${shown(name)}`);
  const spec = { ...BUILT_IN[name], memory: memory ?? BUILT_IN[name].memory ?? "paper" };
  const machine = name === "two-node" ? fourfoldNodes(spec.memory) : spec.machine;
  return defineScenario({ mlbScenario: 1, ...spec, machine }, name);
}

export function listScenarios(): Pick<Scenario, "name" | "description">[] {
  return BUILT_IN_NAMES.map((name) => ({ name, description: BUILT_IN[name].description ?? "" }));
}
