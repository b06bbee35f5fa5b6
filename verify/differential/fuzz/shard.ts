import { InputError } from "../../../model/basics/errors.js";
import { isWholeNumber } from "../../../model/basics/value-checks.js";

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

export function shardFlag(shard: Shard | undefined): string {
  return shard === undefined ? "" : ` --shard ${shard.index}/${shard.count}`;
}
