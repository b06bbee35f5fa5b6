// A run of many steps, for what fails only after hours. The model takes most of them alone.
import type { Params } from "../../../model/core/policy.js";
import { defaultsOf, type Settings } from "../../../model/records/params.js";
import { keyOf, type Schema } from "../../../model/schema/schema.js";
import type { Kit, Trial } from "../trials/trial.js";
import type { Dice } from "./dice.js";
import { Domain } from "./domain.js";
import { type Form, formsOf } from "./forms.js";
import { drawLifelikeParams, LifelikeDomain } from "./lifelike-domain.js";
import { drawParams } from "./params.js";
import { withinLimits } from "./plan.js";
import { type Gauge, gaugesOf, Trends } from "./trends.js";

/** Nearly a day, at the default interval. */
const STEPS = 20_000;
const SAMPLES = 16;
/** The steps that are compared before each leap. */
const STEPS_PER_LEAP = 12;

/** Ordinary runs start the window and the intensive list at any length, so only other state needs time. */
export function formsThatKeep(schema: Schema, settings?: Settings): Form[] {
  const { state, memory, hasEquations } = schema;
  const drawn = hasEquations ? ["window", "intensive"] : ["intensive"];
  const keys = [...state.map((field) => keyOf(field, "name")), ...(memory.length > 0 ? ["taskMemory"] : [])];
  return formsOf(schema, settings).filter(({ policy }) =>
    keys.some((key) => !drawn.includes(key) && !policy.othersKeys?.includes(key)),
  );
}

interface Block {
  /** The numbers of its intervals follow `start`, up to `end`. */
  readonly start: number;
  readonly end: number;
  readonly settings?: Settings;
  /** Those that it may take. */
  readonly forms: readonly Form[];
  /** With the default parameters, and tasks that never sleep. */
  readonly isPlain: boolean;
}

class LongRun {
  readonly #params: Params;
  readonly #domain: Domain | LifelikeDomain;
  readonly #trends = new Trends();
  steps = 0;

  constructor(
    private readonly dice: Dice,
    private readonly kit: Kit,
    private readonly block: Block,
  ) {
    const { schema } = kit;
    const cpus = dice.between(3, 6);
    const sleepless = block.isPlain || dice.chance(0.5);
    const plan = withinLimits(
      { cpus, tasks: dice.between(2 * cpus, 3 * cpus), layout: "random", sleepless },
      schema.limits,
    );
    const { policy, settings } = dice.pick(block.forms);
    const isLifelike = !block.isPlain && policy.namesInputs && dice.chance(0.7);
    const drawn = drawParams(dice, schema, cpus);
    this.#params = Object.assign(
      isLifelike ? drawLifelikeParams(dice, schema, drawn) : drawn,
      settings,
      block.isPlain ? defaultsOf(schema) : {},
      block.settings,
    );
    this.#domain = isLifelike
      ? new LifelikeDomain(dice, kit, this.#params)
      : new Domain(dice, kit, this.#params, plan);
  }

  /** Whether the model got through. If not, `steps` is how far it came. */
  playAlone(steps: number): boolean {
    // At uneven times, so that a counter that goes round does not seem to rise.
    const times = new Set([steps]);
    for (let sample = 0; sample < SAMPLES; sample++)
      times.add(Math.floor(((sample + this.dice.below(50) / 100) * STEPS) / SAMPLES) + 1);
    try {
      while (this.steps < steps) {
        const { params, state, interval, decision } = this.#nextTrial(0);
        this.kit.core.balance(params, state, interval, decision);
        this.#domain.carryOut(decision);
        if (times.has(++this.steps)) this.#trends.sample(this.#gauges());
      }
      return true;
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      return false;
    }
  }

  *trials(): Generator<Trial> {
    const { start, end } = this.block;
    let history = `The state is that of a long run, after ${this.steps} steps.`;
    for (let position = start + 1; position <= end; position++) {
      const leapt =
        (position - start) % STEPS_PER_LEAP === 0 ? this.#trends.leap(this.#gauges(), STEPS) : undefined;
      if (leapt !== undefined) {
        history =
          `${leapt} kept growing for ${STEPS} steps, so the state was taken on to the end of its type. ` +
          "If it never gets there, narrow the type.";
      }
      const trial = this.#nextTrial(position, history);
      yield trial;
      this.#domain.carryOut(trial.decision);
    }
  }

  #nextTrial(position: number, history?: string): Trial {
    const origin = { position, domain: 0, run: this.block.start, recorded: undefined, history };
    const [state, interval] = [this.#domain.state, this.#domain.nextInterval()];
    return this.kit.trial(this.#params, state, interval, origin);
  }

  #gauges(): Gauge[] {
    const { state, memory } = this.kit.schema;
    const ofTasks = this.#domain.memories.flatMap((each, index) =>
      each ? gaugesOf(`task ${index}'s memory`, each, memory) : [],
    );
    return [...gaugesOf("State", this.#domain.state, state), ...ofTasks];
  }
}

/** A step that fails has spoilt the state, so the run is played again up to that step. */
export function longRun(newDice: () => Dice, kit: Kit, block: Block): Iterable<Trial> {
  const run = new LongRun(newDice(), kit, block);
  if (run.playAlone(STEPS)) return run.trials();
  const again = new LongRun(newDice(), kit, block);
  again.playAlone(run.steps);
  return again.trials();
}
