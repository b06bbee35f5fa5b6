import type { Core } from "../../model/balancer/shipped-core.js";
import { InputError } from "../../model/basics/errors.js";
import { shown } from "../../model/basics/safe-text.js";
import { refuse } from "../../model/basics/value-checks.js";
import type { Settings } from "../../model/records/params.js";
import type { DomainState, Params } from "../../model/records/types.js";
import type { Schema } from "../../model/schema/schema.js";
import { SECOND } from "../../model/simulator/constants.js";
import type { PolicyName } from "../../model/simulator/policies/policy.js";
import type { Process } from "../../model/simulator/process.js";
import { planTasks, type Scenario, varyScenario } from "../../model/simulator/scenario.js";
import { MAX_SECONDS, type TaskSpec } from "../../model/simulator/scenario-schema.js";
import { Simulation } from "../../model/simulator/simulation.js";
import { toNs } from "../../model/simulator/workload.js";
import { describeRun } from "../report/result-text.js";
import { checkSize } from "./size.js";
import type { CpuView, Moment, Timeline } from "./timeline.js";

interface Edit {
  readonly timeNs: number;
  readonly scenario: Scenario;
  readonly policy: PolicyName;
}

/** All that determines a run. It goes by time, since another seed or model takes its steps at other times. */
interface Script {
  readonly edits: readonly Edit[];
  readonly seed: number;
  readonly core: Core;
  /** The run stops at the first step from then on. */
  readonly timeNs: number;
}

class Run {
  readonly simulation: Simulation;
  readonly moments: Moment[] = [];
  position = 0;
  #applied = 1;
  #size = 0;

  constructor({ edits: [{ scenario, policy }], seed, core }: Script) {
    this.simulation = new Simulation(scenario, { policy, seed, core });
  }

  /** Goes to the script's time, or to a position if that comes first. */
  advance({ edits, timeNs }: Script, position = Infinity): this {
    for (;;) {
      this.#amendUntil(edits, this.simulation.now);
      if (this.simulation.now >= timeNs || this.position === position) return this;
      this.#amendUntil(edits, Infinity);
      this.#step();
    }
  }

  /** Makes the edits that come by then, and before the next step. */
  #amendUntil(edits: readonly Edit[], limitNs: number): void {
    for (; this.#applied < edits.length; this.#applied++) {
      const { timeNs, scenario, policy } = edits[this.#applied];
      if (timeNs > limitNs || !this.simulation.runTo(timeNs)) return;
      this.simulation.amend(scenario, policy);
    }
  }

  #step(): void {
    const { scenario, policy, seed } = this.simulation;
    this.position++;
    for (const { interval, outcome, header: settings } of this.simulation.step()) {
      const note = describeRun(scenario.name, policy, seed);
      const header = settings && ({ source: "simulated", note, ...settings } as const);
      this.moments.push({ interval, outcome, header, position: this.position, acted: policy === "mlb" });
      this.#size = checkSize(this.#size, interval, "mlb simulate runs for any length of time");
    }
  }
}

/** A simulation that can be edited and wound back. It is deterministic, so going back is running again. */
export class SimulatedTimeline implements Timeline {
  #script: Script;
  #run: Run | undefined;

  constructor(scenario: Scenario, policy: PolicyName, seed: number, core: Core) {
    this.#script = { edits: [{ timeNs: 0, scenario, policy }], seed, core, timeNs: 0 };
    this.#current();
  }

  get simulation(): Simulation {
    return this.#current().simulation;
  }

  get title(): string {
    const { scenario, policy, seed } = this.simulation;
    return `simulated ${describeRun(scenario.name, policy, seed)}`;
  }

  get position(): number {
    return this.#current().position;
  }

  /** As far as it can go even if no step comes early. */
  get end(): number {
    const { now, scenario } = this.simulation;
    return (
      this.position + Math.max(Math.floor((toNs(MAX_SECONDS) - now) / toNs(scenario.intervalSeconds)), 0)
    );
  }

  get params(): Params {
    return this.simulation.balancer.params;
  }

  get schema(): Schema {
    return this.simulation.balancer.schema;
  }

  states(): DomainState[] {
    return this.simulation.balancer.state();
  }

  moments(): readonly Moment[] {
    return this.#current().moments;
  }

  cpus(): CpuView[] {
    const { simulation, moments } = this.#current();
    const measured = moments.slice(-simulation.nodes.length).flatMap(({ outcome }) => outcome.tasks);
    const intensities = new Map(measured.map(({ pid, intensity }) => [pid, intensity]));
    return simulation.queues.map(({ cpu, node, llc, intensive, runnable, sleeping }) => {
      const tasks = [...runnable, ...sleeping]
        .filter((task) => !task.isKernelThread)
        .map((task) => ({
          pid: task.pid,
          name: task.plan.name,
          intensity: intensities.get(task.pid) ?? null,
          asleep: !runnable.includes(task),
        }));
      return { cpu, domain: node, llc, intensive, tasks };
    });
  }

  seek(position: number): void {
    this.#follow({ timeNs: Infinity }, position >= this.position, position);
  }

  /** Goes to the first step that is at least this much later, or to the end. */
  runFor(seconds: number): void {
    const { now, scenario } = this.simulation;
    const latest = toNs(MAX_SECONDS) - toNs(scenario.intervalSeconds) + 1;
    this.#follow({ timeNs: Math.min(now + Math.max(toNs(seconds), 1), latest) }, true);
  }

  useCore(core: Core): void {
    this.#follow({ core }, false);
  }

  useSeed(seed: number): void {
    this.#follow({ seed }, false);
  }

  setParams(params: Settings): void {
    this.#edit({ scenario: varyScenario(this.simulation.scenario, { params }) });
  }

  setPolicy(policy: PolicyName): void {
    this.#edit({ policy });
  }

  /** Returns the new pids. */
  add(spec: TaskSpec): number[] {
    const { scenario, now } = this.simulation;
    const { startSeconds = now / SECOND } = spec;
    if (startSeconds < now / SECOND) refuse("startSeconds", `it is ${now / SECOND} s already`);
    const added = planTasks({ ...spec, startSeconds }, scenario);
    this.#edit({ scenario: { ...scenario, tasks: [...scenario.tasks, ...added] } });
    return added.map((_, index) => scenario.tasks.length + index + 1);
  }

  /** Kills a task, or all of a name, and returns their pids. */
  kill(which: unknown): number[] {
    const { scenario, tasks, now } = this.simulation;
    const isOver = ({ queue, firstEnd }: Process): boolean => queue === undefined && firstEnd !== undefined;
    const doomed = new Set(
      tasks
        .filter((task) => !isOver(task) && [task.pid, task.plan.name].includes(which as string))
        .map(({ pid }) => pid),
    );
    if (doomed.size === 0)
      throw new InputError(`no live task has the pid or name ${shown(which)}; see show()`);
    const plans = scenario.tasks.map((plan, index) =>
      doomed.has(index + 1) ? { ...plan, stopSeconds: now / SECOND } : plan,
    );
    this.#edit({ scenario: { ...scenario, tasks: plans } });
    return [...doomed];
  }

  /** An edit in the past replaces whatever had been done after it. */
  #edit(change: Partial<Edit>): void {
    const { scenario, policy, now } = this.simulation;
    const past = this.#script.edits.filter(({ timeNs }) => timeNs <= now);
    this.#follow({ edits: [...past, { timeNs: now, scenario, policy, ...change }], timeNs: now }, true);
  }

  #current(): Run {
    this.#run ??= new Run(this.#script).advance(this.#script);
    return this.#run;
  }

  #follow(change: Partial<Script>, continues: boolean, position?: number): void {
    const script = { ...this.#script, ...change };
    const run = continues ? this.#current() : new Run(script);
    // Ctrl-C runs no finally block. Until it has arrived, the run counts as lost, and the old script stands.
    if (continues) this.#run = undefined;
    this.#run = run.advance(script, position);
    this.#script = { ...script, timeNs: Math.min(script.timeNs, run.simulation.now) };
  }
}
