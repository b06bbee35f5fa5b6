import { type IntegerType, SUFFIXES } from "../integer-types.js";
import type { Literal } from "../ir.js";
import { S32, U32 } from "../range.js";
import { type Emitter, isKernelLimit } from "./emitter.js";

export interface Spelling {
  readonly text: string;
  readonly type: IntegerType;
}

/** A suffix makes the type the same on every architecture. In C, -2147483648 is no `int`. */
export function spellNumber({ value, hex }: Literal): Spelling {
  const size = Math.abs(value);
  const wide = value < 0 ? "s64" : size <= U32.max ? "u32" : "u64";
  const type = size <= S32.max ? "s32" : wide;
  return { text: `${value < 0 ? "-" : ""}${hex ? `0x${size.toString(16)}` : size}${SUFFIXES[type]}`, type };
}

export function emitLiteral(emitter: Emitter, literal: Literal): Spelling {
  const { constant } = literal;
  if (!constant) return spellNumber(literal);
  const name = emitter.nameOf(constant);
  return {
    text: isKernelLimit(constant) ? emitter.from("limits", name) : name,
    type: spellNumber(literal).type,
  };
}
