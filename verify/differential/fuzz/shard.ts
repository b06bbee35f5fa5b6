import { InputError } from "../../../model/basics/errors.js";
import { isWholeNumber } from "../../../model/basics/value-checks.js";
import type { Source } from "../trials/trial.js";

/** Part `index`, from 1, of `count`. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

/** The shard's part of `total` items. Together the shards have each item once. */
export function rangeOf(total: number, shard: Shard = { index: 1, count: 1 }): [start: number, end: number] {
  const { index, count } = shard;
  if (!isWholeNumber(count, 1, Infinity) || !isWholeNumber(index, 1, count))
    throw new InputError(`--shard ${index}/${count}: expected I/N, with I from 1 to N`);
  const edge = (shards: number): number => Number((BigInt(total) * BigInt(shards)) / BigInt(count));
  return [edge(index - 1), edge(index)];
}

/** Cuts the items from `start` up to `end` into parts of `size`. No items make one empty part. */
export function partsOf(
  start: number,
  end: number,
  size: number,
  sourceOf: (start: number, end: number) => Source,
): Source["parts"] {
  return {
    count: Math.max(1, Math.ceil((end - start) / size)),
    at: (index) => sourceOf(start + index * size, Math.min(end, start + (index + 1) * size)),
  };
}

export function shardFlag(shard: Shard | undefined): string {
  return shard === undefined ? "" : ` --shard ${shard.index}/${shard.count}`;
}
