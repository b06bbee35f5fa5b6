// Chooses the runs of a block. A policy that names an input gets machines of caches and cores, besides the plain ones.
import type { Params } from "../../../model/core/policy.js";
import { type Settings, settingsThatFit } from "../../../model/records/params.js";
import { policyOf, type Schema } from "../../../model/schema/schema.js";
import type { Kit } from "../trials/trial.js";
import { Dice } from "./dice.js";
import { Domain } from "./domain.js";
import { type Form, formsOf } from "./forms.js";
import { drawChange, drawLifelikeParams, LifelikeDomain } from "./lifelike-domain.js";
import { upTo } from "./numbers.js";
import { drawParams } from "./params.js";
import { drawPlan, limitCasesOf, type Plan, withinLimits } from "./plan.js";
import { TopologyDomain } from "./topology-domain.js";
import {
  drawTopologyParams,
  drawTopologyPlan,
  type TopologyPlan,
  topologyLimitCasesOf,
  topologyWithinLimits,
} from "./topology-plan.js";

/** A block depends on the seed and its own number alone, so a campaign is the same however it is split. */
export const BLOCK_INTERVALS = 100;
/** Every limit case comes once in the first 20,000 intervals, after the small cases. Then they are rarer. */
const LIMIT_BLOCKS = { first: 30, early: 10, later: 500 };

/** Its runs are the shorter, so they come to about half of the intervals. */
const TOPOLOGY_SHARE = 0.75;

/** Few, but long enough for a policy to watch what its moves did. They come to about a quarter of the intervals. */
const LIFELIKE = { share: 0.03, least: 15, most: 70, afterChange: 8 };

/** The numbers of tasks that lead up to a larger limit case. */
const RUNGS = [1024, 4096, 16_384];
/** After a step of more rounds, a quadratic search would take many seconds on the next rung. */
const COSTLY_ROUNDS = 2 ** 22;

export interface Run {
  readonly params: Params;
  readonly domains: readonly (Domain | TopologyDomain | LifelikeDomain)[];
  readonly length: number;
}

/** What a campaign chooses its runs from. */
interface Repertoire {
  readonly forms: readonly Form[];
  /** The forms that name no input, and those that do. */
  readonly plain: readonly Form[];
  readonly placed: readonly Form[];
  readonly limitCases: readonly (readonly Plan[])[];
  readonly topologyLimitCases: readonly (readonly TopologyPlan[])[];
}

export function repertoireOf(schema: Schema, settings?: Settings): Repertoire {
  const forms = formsOf(schema, settings);
  const [plain, placed] = [false, true].map((names) =>
    forms.filter(({ policy }) => policy.namesInputs === names),
  );
  return {
    forms,
    plain,
    placed,
    limitCases: limitCasesOf(schema),
    topologyLimitCases: topologyLimitCasesOf(schema),
  };
}

/** What every run of a block is made with. */
export interface Stage {
  readonly dice: Dice;
  readonly kit: Kit;
  readonly repertoire: Repertoire;
  readonly settings?: Settings;
  /** Told that a limit case went no further than this many tasks. */
  readonly onCut: (tasks: number) => void;
}

function casesAt<Case>(turns: readonly (readonly Case[])[], block: number): readonly Case[] {
  const { first, early, later } = LIMIT_BLOCKS;
  const turn = block < first + early * turns.length ? (block - first) / early : block / later;
  return Number.isInteger(turn) && turn >= 0 ? turns[turn % turns.length] : [];
}

/**
 * A user's model meets a large case with more and more of its tasks, for as long as it stays quick.
 * The dice start afresh each time, so the machine and the styles are the same.
 */
function* growing(stage: Stage, tasks: number, runOn: (stage: Stage) => Run): Generator<Run> {
  const { kit } = stage;
  const { schema, core } = kit;
  const seed = stage.dice.below(2 ** 32);
  const most = Math.min(tasks, schema.limits.tasks);
  for (const rung of kit.isCopy ? RUNGS.filter((each) => 2 * each <= most) : []) {
    const narrowed = { ...schema, limits: { ...schema.limits, tasks: rung } };
    yield { ...runOn({ ...stage, dice: new Dice(seed, 0), kit: { ...kit, schema: narrowed } }), length: 1 };
    if ((core.watch?.spent ?? 0) > COSTLY_ROUNDS) return stage.onCut(rung);
  }
  yield runOn({ ...stage, dice: new Dice(seed, 0) });
}

function limitRun({ dice, kit, settings }: Stage, form: Form, whole: Plan): Run {
  const plan = withinLimits(whole, kit.schema.limits);
  const params = Object.assign(
    drawParams(dice, kit.schema, plan.cpus),
    settingsThatFit(plan.params ?? {}, kit.schema),
    form.settings,
    settings,
  );
  return { params, domains: [new Domain(dice, kit, params, plan)], length: plan.tasks > 5000 ? 1 : 3 };
}

function plainRun({ dice, kit, settings }: Stage, plainForms: readonly Form[]): Run {
  const count = dice.chance(0.8) ? 1 : dice.between(2, 4);
  const plans = upTo(count).map(() => withinLimits(drawPlan(dice), kit.schema.limits));
  const params = drawParams(dice, kit.schema, Math.max(...plans.map(({ cpus }) => cpus)));
  // A policy that has runs of its own gives up most of these.
  if (plainForms.length > 0 && policyOf(kit.schema, params).namesInputs && dice.chance(0.85))
    Object.assign(params, dice.pick(plainForms).settings);
  Object.assign(params, settings);
  // Most runs are short, for variety. A few outlast the longest window.
  const length = count * dice.between(1, dice.chance(0.03) ? BLOCK_INTERVALS : 10);
  return { params, domains: plans.map((plan) => new Domain(dice, kit, params, plan)), length };
}

function topologyRun({ dice, kit, settings }: Stage, form: Form, limitCase?: TopologyPlan): Run {
  const plan = topologyWithinLimits(limitCase ?? drawTopologyPlan(dice, kit.schema), kit.schema.limits);
  const params = Object.assign(drawTopologyParams(dice, kit.schema, plan), form.settings, settings);
  return {
    params,
    domains: [new TopologyDomain(dice, kit, params, plan)],
    length: limitCase ? 1 : dice.between(1, 4),
  };
}

/** The user then changes the parameters, which meet the state that the others have built up. */
function* lifelikeRuns({ dice, kit, settings }: Stage, form: Form): Generator<Run> {
  const drawn = drawParams(dice, kit.schema, 8);
  const params = Object.assign(drawLifelikeParams(dice, kit.schema, drawn), form.settings, settings);
  const domains = [new LifelikeDomain(dice, kit, params)];
  yield { params, domains, length: dice.between(LIFELIKE.least, LIFELIKE.most) };
  const changed = { ...params, ...drawChange(dice, kit.schema), ...form.settings, ...settings };
  yield { params: changed, domains, length: dice.between(1, LIFELIKE.afterChange) };
}

/** The model must have taken a run's steps before the next run is asked for. */
export function* runsOf(stage: Stage, block: number): Generator<Run, never> {
  const { dice } = stage;
  const { forms, plain, placed, limitCases, topologyLimitCases } = stage.repertoire;
  for (const plan of casesAt(limitCases, block))
    for (const form of plain.length > 0 ? plain : forms)
      yield* growing(stage, plan.tasks, (rung) => limitRun(rung, form, plan));
  for (const plan of casesAt(topologyLimitCases, block - LIMIT_BLOCKS.early / 2))
    for (const form of placed) yield* growing(stage, plan.tasks, (rung) => topologyRun(rung, form, plan));
  for (;;) {
    if (placed.length === 0 || !dice.chance(TOPOLOGY_SHARE)) yield plainRun(stage, plain);
    else if (dice.chance(LIFELIKE.share)) yield* lifelikeRuns(stage, dice.pick(placed));
    else yield topologyRun(stage, dice.pick(placed));
  }
}
