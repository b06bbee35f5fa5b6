import { wholeNumber } from "../../../model/basics/value-checks.js";
import type { Params } from "../../../model/core/types.js";
import { type Settings, settingsThatFit } from "../../../model/records/params.js";
import { MAX_DOMAINS } from "../../../model/records/validation.js";
import type { Schema } from "../../../model/schema/schema.js";
import { type Kit, kitFor, type Source, type Trial } from "../trials/trial.js";
import { Dice } from "./dice.js";
import { Domain } from "./domain.js";
import { keepsItsOwn, longRun } from "./long-run.js";
import { upTo } from "./numbers.js";
import { drawParams } from "./params.js";
import { drawPlan, GIANTS, type Plan, withinLimits } from "./plan.js";
import { rangeOf, type Shard, shardFlag } from "./shard.js";

/** A block depends on the seed and its own number alone, so a campaign is the same however it is split. */
const BLOCK_INTERVALS = 100;
/** Every giant comes once in the first 20,000 intervals, after the small cases. Then they are rarer. */
const GIANT_BLOCKS = { first: 30, early: 10, later: 500 };

/** Four long runs come within the first 2,000 intervals. Then they are rarer. */
const LONG_BLOCKS = { early: [4, 9, 14, 19], later: 1001 };

export interface Campaign {
  readonly intervals: number;
  readonly seed: number;
}

interface CampaignOptions {
  /** Default: for the shipped model. */
  readonly kit?: Kit;
  readonly shard?: Shard;
  /** In place of those that are drawn. */
  readonly params?: Settings;
}

interface Run {
  readonly params: Params;
  readonly plans: readonly Plan[];
  readonly length: number;
}

function giantOf(block: number): Plan | undefined {
  const { first, early, later } = GIANT_BLOCKS;
  const turn = block < first + early * GIANTS.length ? (block - first) / early : block / later;
  return Number.isInteger(turn) && turn >= 0 ? GIANTS[turn % GIANTS.length] : undefined;
}

function giantRun(dice: Dice, schema: Schema, giant: Plan): Run {
  const plan = withinLimits(giant, schema.limits);
  const params = Object.assign(
    drawParams(dice, schema, plan.cpus),
    settingsThatFit(plan.params ?? {}, schema),
  );
  return { params, plans: [plan], length: plan.tasks > 5000 ? 2 : 5 };
}

function ordinaryRun(dice: Dice, schema: Schema): Run {
  const count = dice.chance(0.8) ? 1 : dice.between(2, 4);
  const plans = upTo(count).map(() => withinLimits(drawPlan(dice), schema.limits));
  const params = drawParams(dice, schema, Math.max(...plans.map(({ cpus }) => cpus)));
  // Most runs are short, for variety. A few outlast the longest window.
  return { params, plans, length: plans.length * dice.between(1, dice.chance(0.03) ? BLOCK_INTERVALS : 10) };
}

function* blockOf(dice: Dice, kit: Kit, block: number, end: number, settings?: Settings): Generator<Trial> {
  let taken = block * BLOCK_INTERVALS;
  for (let giant = giantOf(block); taken < end; giant = undefined) {
    const {
      params: drawn,
      plans,
      length,
    } = giant ? giantRun(dice, kit.schema, giant) : ordinaryRun(dice, kit.schema);
    const params = Object.assign(drawn, settings);
    const domains = plans.map((plan) => new Domain(dice, kit, params, plan));
    const firstDomain = plans.length === 1 ? 0 : dice.pick([0, MAX_DOMAINS - plans.length]);
    for (const run = taken; taken < Math.min(end, run + length); ) {
      const index = dice.below(domains.length);
      const origin = { position: ++taken, domain: firstDomain + index, run, recorded: undefined };
      const [state, interval] = [domains[index].state, domains[index].nextInterval()];
      const trial = { params, state, interval, decision: kit.structs.decision(), origin };
      yield trial;
      domains[index].carryOut(trial.decision);
    }
  }
}

export function fuzzSource(fuzz: Campaign, { kit = kitFor(), shard, params }: CampaignOptions = {}): Source {
  const intervals = wholeNumber(fuzz.intervals, "--fuzz", 0, Number.MAX_SAFE_INTEGER);
  const seed = wholeNumber(fuzz.seed, "--seed", 0, Number.MAX_SAFE_INTEGER);
  const [first, last] = rangeOf(Math.ceil(intervals / BLOCK_INTERVALS), shard);
  const endOf = (blocks: number): number => Math.min(intervals, blocks * BLOCK_INTERVALS);
  return {
    name: `--fuzz ${intervals} --seed ${seed}${shardFlag(shard)}`,
    kind: "fuzz",
    fractionDone: (taken) => taken / (endOf(last) - endOf(first)),
    *trials() {
      for (let block = first; block < last; block++) {
        const newDice = (): Dice => new Dice(seed, block);
        const [start, end] = [endOf(block), endOf(block + 1)];
        const isLong = LONG_BLOCKS.early.includes(block) || (block + 1) % LONG_BLOCKS.later === 0;
        yield isLong && keepsItsOwn(kit.schema)
          ? longRun(newDice, kit, { start, end, settings: params, isPlain: block === LONG_BLOCKS.early[0] })
          : blockOf(newDice(), kit, block, end, params);
      }
    },
  };
}
