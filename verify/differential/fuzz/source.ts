import { wholeNumber } from "../../../model/basics/value-checks.js";
import type { Params } from "../../../model/core/policy.js";
import { type Settings, settingsThatFit } from "../../../model/records/params.js";
import { MAX_DOMAINS } from "../../../model/records/validation.js";
import { type Kit, kitFor, type Source, type Trial } from "../trials/trial.js";
import { Dice } from "./dice.js";
import { Domain } from "./domain.js";
import { FairDomain } from "./fair-domain.js";
import {
  drawFairParams,
  drawFairPlan,
  FAIR_GIANTS,
  type FairPlan,
  fairWithinLimits,
  hasFair,
} from "./fair-plan.js";
import { keepsItsOwn, longRun } from "./long-run.js";
import { upTo } from "./numbers.js";
import { drawParams } from "./params.js";
import { drawPlan, GIANTS, type Plan, withinLimits } from "./plan.js";
import { rangeOf, type Shard, shardFlag } from "./shard.js";

/** A block depends on the seed and its own number alone, so a campaign is the same however it is split. */
const BLOCK_INTERVALS = 100;
/** Every giant comes once in the first 20,000 intervals, after the small cases. Then they are rarer. */
const GIANT_BLOCKS = { first: 30, early: 10, later: 500 };

/** Its runs are the shorter, so they come to about half of the intervals. */
const FAIR_RUN_SHARE = 0.75;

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
  readonly domains: readonly (Domain | FairDomain)[];
  readonly length: number;
}

/** What every run of a block is made with. */
interface Stage {
  readonly dice: Dice;
  readonly kit: Kit;
  readonly settings?: Settings;
}

function giantOf<Giant>(giants: readonly Giant[], block: number): Giant | undefined {
  const { first, early, later } = GIANT_BLOCKS;
  const turn = block < first + early * giants.length ? (block - first) / early : block / later;
  return Number.isInteger(turn) && turn >= 0 ? giants[turn % giants.length] : undefined;
}

/** Fair has runs of its own, so it gives up this share of the others. */
function paramsFor({ dice, kit: { schema } }: Stage, cpus: number, givenUp: number): Params {
  const params = drawParams(dice, schema, cpus);
  if (params.variant !== "fair" || !dice.chance(givenUp)) return params;
  const variant = dice.pick(["listing", "repaired"]);
  return Object.assign(params, settingsThatFit({ variant }, schema));
}

function giantRun(stage: Stage, giant: Plan): Run {
  const { dice, kit, settings } = stage;
  const plan = withinLimits(giant, kit.schema.limits);
  const params = Object.assign(
    paramsFor(stage, plan.cpus, 1),
    settingsThatFit(plan.params ?? {}, kit.schema),
    settings,
  );
  return { params, domains: [new Domain(dice, kit, params, plan)], length: plan.tasks > 5000 ? 2 : 5 };
}

function ordinaryRun(stage: Stage): Run {
  const { dice, kit, settings } = stage;
  const count = dice.chance(0.8) ? 1 : dice.between(2, 4);
  const plans = upTo(count).map(() => withinLimits(drawPlan(dice), kit.schema.limits));
  const params = Object.assign(paramsFor(stage, Math.max(...plans.map(({ cpus }) => cpus)), 0.7), settings);
  // Most runs are short, for variety. A few outlast the longest window.
  const length = count * dice.between(1, dice.chance(0.03) ? BLOCK_INTERVALS : 10);
  return { params, domains: plans.map((plan) => new Domain(dice, kit, params, plan)), length };
}

function fairRun({ dice, kit, settings }: Stage, giant?: FairPlan): Run {
  const plan = fairWithinLimits(giant ?? drawFairPlan(dice), kit.schema.limits);
  const params = Object.assign(drawFairParams(dice, kit.schema, plan), settings);
  return {
    params,
    domains: [new FairDomain(dice, kit, params, plan)],
    length: giant ? 1 : dice.between(1, 4),
  };
}

function* runsOf(stage: Stage, block: number): Generator<Run, never> {
  const { dice, kit, settings } = stage;
  const triesFair = hasFair(kit.schema) && (settings?.variant ?? "fair") === "fair";
  const giant = giantOf(GIANTS, block);
  if (giant) yield giantRun(stage, giant);
  const fairGiant = triesFair && giantOf(FAIR_GIANTS, block - GIANT_BLOCKS.early / 2);
  if (fairGiant) yield fairRun(stage, fairGiant);
  for (;;) yield triesFair && dice.chance(FAIR_RUN_SHARE) ? fairRun(stage) : ordinaryRun(stage);
}

function* blockOf(dice: Dice, kit: Kit, block: number, end: number, settings?: Settings): Generator<Trial> {
  const runs = runsOf({ dice, kit, settings }, block);
  for (let taken = block * BLOCK_INTERVALS; taken < end; ) {
    const { params, domains, length } = runs.next().value;
    const firstDomain = domains.length === 1 ? 0 : dice.pick([0, MAX_DOMAINS - domains.length]);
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
