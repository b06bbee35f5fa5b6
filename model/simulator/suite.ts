// What `mlb compare` runs when no scenario is named. Each runs under the latency model.
import type { ScenarioSpec, TaskSpec } from "./scenario-schema.js";

type Body = Omit<ScenarioSpec, "mlbScenario">;

const HUNGRY = ["lbm", "libquantum", "soplex", "GemsFDTD"];
const QUIET = ["namd", "sjeng", "gamess", "gobmk"];

function each(programs: readonly string[], count: number, more: Partial<TaskSpec> = {}): TaskSpec[] {
  return programs.map((program) => ({ program, count, ...more }));
}

/** One to a CPU, from `first` on. */
function seated(task: TaskSpec, cpus: number, first = 0): TaskSpec[] {
  return Array.from({ length: cpus }, (_, index) => ({ ...task, cpu: first + index }));
}

function alternating(name: string, programs: readonly string[], seconds: number): TaskSpec {
  return { name, count: 4, phases: programs.map((program) => ({ program, seconds })) };
}

const BODIES: Readonly<Record<string, Body>> = {
  "even-4": {
    description: "4 hungry and 4 quiet tasks on 4 CPUs",
    platform: "i7-2600",
    tasks: each([...HUNGRY, ...QUIET], 1),
  },
  "even-8": { description: "8 hungry and 8 quiet tasks on 8 CPUs", tasks: each([...HUNGRY, ...QUIET], 2) },
  "uneven-12": {
    description: "8 hungry and 4 quiet tasks on 8 CPUs",
    tasks: [...each(["lbm"], 8), ...each(["namd"], 4)],
  },
  "uneven-13": {
    description: "6 hungry and 7 quiet tasks on 8 CPUs",
    tasks: [...each(["lbm"], 6), ...each(["namd"], 7)],
  },
  underload: { description: "6 tasks on 8 CPUs", tasks: [...each(HUNGRY, 1), ...each(["namd"], 2)] },
  overload: {
    description: "24 tasks to a CPU, on 4 CPUs",
    platform: "i7-2600",
    tasks: each([...HUNGRY, ...QUIET], 12),
  },
  nice: {
    description: "On each of 8 CPUs, a hungry task at nice 0 and a quiet one at nice 2",
    tasks: [...seated({ program: "lbm" }, 8), ...seated({ program: "namd", nice: 2 }, 8)],
  },
  "nice-mixed": {
    description: "A favoured solver, and background work of both kinds at nice 5",
    tasks: [...each(["soplex"], 4, { nice: -3 }), ...each(["libquantum", "gobmk"], 6, { nice: 5 })],
  },
  phases: {
    description: "Tasks that turn from hungry to quiet and back, every few intervals",
    tasks: [
      alternating("fast", ["lbm", "namd"], 5),
      alternating("slow", ["gamess", "libquantum"], 17),
      ...each(["GemsFDTD", "sjeng"], 4),
    ],
  },
  arrivals: {
    description: "Hungry tasks arrive and leave, beside quiet ones and short jobs",
    tasks: [
      ...each(QUIET, 2),
      ...HUNGRY.map((program, order) => ({
        program,
        count: 2,
        startSeconds: 5 + 10 * order,
        stopSeconds: 115 - 12 * order,
      })),
      { name: "job", program: "zeusmp", count: 3, startSeconds: 50, workSeconds: 10 },
    ],
  },
  sleepers: {
    description: "Servers that sleep four fifths of the time, beside 16 busy tasks",
    tasks: [
      ...each(["lbm", "namd"], 8),
      { name: "server", program: "gobmk", count: 8, bursts: { runMs: 5, sleepMs: 20 } },
    ],
  },
  "bad-start": {
    description: "A stream and a quiet task on each of 8 CPUs",
    tasks: [...seated({ program: "stream" }, 8), ...seated({ program: "namd" }, 8)],
  },
  "one-cpu-start": {
    description: "16 tasks that all start on one of 8 CPUs",
    tasks: each(["libquantum", "sjeng"], 8, { cpu: 0 }),
  },
  "two-nodes": {
    description: "27 tasks on 16 CPUs in two nodes",
    machine: { cpus: 16, nodes: 2 },
    tasks: [...each(["lbm", "soplex"], 6), ...each(["namd", "gobmk", "tonto"], 5)],
  },
  "ccd-crowded": {
    description: "A task to a core on 4 CCDs, with the 8 streams behind one link",
    platform: "epyc-zen2",
    machine: { cpus: 32, threadsPerCore: 1 },
    durationSeconds: 60,
    tasks: [...seated({ program: "stream" }, 8), ...seated({ program: "gobmk" }, 24, 8)],
  },
  "ccd-underload": {
    description: "20 tasks on 64 CPUs in 4 CCDs",
    platform: "epyc-zen2",
    durationSeconds: 60,
    tasks: [...each(["stream", "omnetpp"], 6), ...each(["namd"], 8, { threads: true })],
  },
  "ccd-overload": {
    description: "100 tasks on 64 CPUs in 4 CCDs",
    platform: "epyc-zen2",
    durationSeconds: 48,
    tasks: [...each(HUNGRY, 10), ...each(QUIET, 15)],
  },
  "192-cpus": {
    description: "A hungry and a quiet task on each of 192 CPUs in two nodes",
    platform: "xeon-8480",
    machine: { cpus: 192 },
    durationSeconds: 48,
    tasks: [...seated({ program: "libquantum" }, 192), ...seated({ program: "namd" }, 192)],
  },
};

export const SUITE: Readonly<Record<string, Body>> = Object.fromEntries(
  Object.entries(BODIES).map(([name, body]) => [
    `suite-${name}`,
    { memory: "latency", durationSeconds: 120, ...body },
  ]),
);

export const SUITE_NAMES: readonly string[] = Object.keys(SUITE);
