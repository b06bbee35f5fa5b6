import { wholeNumber } from "../../../model/basics/value-checks.js";
import type { Settings } from "../../../model/records/params.js";
import { MAX_DOMAINS } from "../../../model/records/validation.js";
import { type Kit, kitFor, type Source, type Trial } from "../trials/trial.js";
import { Dice } from "./dice.js";
import { formsThatKeep, longRun } from "./long-run.js";
import { BLOCK_INTERVALS, repertoireOf, runsOf, type Stage } from "./runs.js";
import { partsOf, rangeOf, type Shard, shardFlag } from "./shard.js";

/** Four long runs come within the first 2,000 intervals. Then they are rarer. */
const LONG_BLOCKS = { early: [4, 9, 14, 19], later: 1001 };

const PART_BLOCKS = 25;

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
  const repertoire = repertoireOf(kit.schema, params);
  const isLong = (block: number): boolean =>
    forms.length > 0 && (LONG_BLOCKS.early.includes(block) || (block + 1) % LONG_BLOCKS.later === 0);
  const playLong = (block: number): Iterable<Trial> =>
    longRun(() => new Dice(seed, block), kit, {
      start: endOf(block),
      end: endOf(block + 1),
      forms,
      settings: params,
      isPlain: block === LONG_BLOCKS.early[0],
    });
  const unplayed = LONG_BLOCKS.early.filter((block) => block >= first && block < last && isLong(block));
  const playedAhead = new Map<number, Iterable<Trial>>();

  const sourceOf = (start: number, end: number): Source => {
    let cutToTasks: number | undefined;
    const onCut = (tasks: number): void => {
      cutToTasks = Math.min(tasks, cutToTasks ?? tasks);
    };
    return {
      name: `--fuzz ${intervals} --seed ${seed}${shardFlag(shard)}`,
      kind: "fuzz",
      work: endOf(end) - endOf(start),
      parts: partsOf(start, end, PART_BLOCKS, sourceOf),
      prepare() {
        const block = unplayed.shift();
        if (block !== undefined) playedAhead.set(block, playLong(block));
        return block !== undefined;
      },
      fractionDone: (taken) => taken / (endOf(end) - endOf(start)),
      cutToTasks: () => cutToTasks,
      *trials() {
        for (let block = start; block < end; block++) {
          if (isLong(block)) yield playedAhead.get(block) ?? playLong(block);
          else
            yield blockOf(
              { dice: new Dice(seed, block), kit, repertoire, settings: params, onCut },
              block,
              endOf(block + 1),
            );
        }
      },
    };
  };
  return sourceOf(first, last);
}
