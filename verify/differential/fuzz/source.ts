import { wholeNumber } from "../../../model/basics/value-checks.js";
import type { Settings } from "../../../model/records/params.js";
import { MAX_DOMAINS } from "../../../model/records/validation.js";
import { type Kit, kitFor, type Source, type Trial } from "../trials/trial.js";
import { Dice } from "./dice.js";
import { formsThatKeep, longRun } from "./long-run.js";
import { BLOCK_INTERVALS, runsOf, type Stage } from "./runs.js";
import { rangeOf, type Shard, shardFlag } from "./shard.js";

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

function* blockOf(stage: Stage, block: number, end: number): Generator<Trial> {
  const { dice, kit } = stage;
  const runs = runsOf(stage, block);
  for (let taken = block * BLOCK_INTERVALS; taken < end; ) {
    const { params, domains, length } = runs.next().value;
    const firstDomain = domains.length === 1 ? 0 : dice.pick([0, MAX_DOMAINS - domains.length]);
    for (const run = taken; taken < Math.min(end, run + length); ) {
      const index = dice.below(domains.length);
      const origin = { position: ++taken, domain: firstDomain + index, run, recorded: undefined };
      const [state, interval] = [domains[index].state, domains[index].nextInterval()];
      const trial = kit.trial(params, state, interval, origin);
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
  const forms = formsThatKeep(kit.schema, params);
  let cutToTasks: number | undefined;
  const onCut = (tasks: number): void => {
    cutToTasks = Math.min(tasks, cutToTasks ?? tasks);
  };
  return {
    name: `--fuzz ${intervals} --seed ${seed}${shardFlag(shard)}`,
    kind: "fuzz",
    fractionDone: (taken) => taken / (endOf(last) - endOf(first)),
    cutToTasks: () => cutToTasks,
    *trials() {
      for (let block = first; block < last; block++) {
        const newDice = (): Dice => new Dice(seed, block);
        const [start, end] = [endOf(block), endOf(block + 1)];
        const isLong = LONG_BLOCKS.early.includes(block) || (block + 1) % LONG_BLOCKS.later === 0;
        yield isLong && forms.length > 0
          ? longRun(newDice, kit, {
              start,
              end,
              forms,
              settings: params,
              isPlain: block === LONG_BLOCKS.early[0],
            })
          : blockOf({ dice: newDice(), kit, settings: params, onCut }, block, end);
      }
    },
  };
}
