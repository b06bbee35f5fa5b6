// Divisions that round as JavaScript's Math does. The kernel's own macros round otherwise for some signs.
import type { Rounding } from "../ir.js";
import type { Emitter } from "./emitter.js";
import { helper } from "./helpers.js";

function directed(name: string, direction: "floor" | "ceil"): string {
  const [signs, step] = direction === "floor" ? ["<", "-"] : [">=", "+"];
  return `/* Math.${direction}(dividend / divisor) */
static s64 ${name}(s64 dividend, s64 divisor)
{
	s64 quotient = div64_s64(dividend, divisor);

	if (quotient * divisor != dividend && (dividend ^ divisor) ${signs} 0)
		quotient${step}${step};
	return quotient;
}`;
}

function nearest(name: string): string {
  return `/* Math.round(dividend / divisor), which takes halves up. */
static s64 ${name}(s64 dividend, s64 divisor)
{
	u64 size = abs(divisor), whole, rest;
	s64 past_half;

	whole = div64_u64_rem(abs(dividend), size, &rest);
	past_half = 2 * rest - size;

	/* Beyond 2^52, a double cannot tell the fractions beside a half from it. */
	if (whole && abs(past_half) == 1 && size << (fls64(whole) - 1) > 1ULL << 52)
		past_half = 0;

	if ((dividend ^ divisor) < 0)
		return -(s64)(whole + (past_half > 0));
	return whole + (past_half >= 0);
}`;
}

export function roundingHelper(emitter: Emitter, rounding: Exclude<Rounding, "trunc">): string {
  emitter.from("math64", "div64_s64");
  if (rounding !== "round") return helper(emitter, `div_${rounding}`, (name) => directed(name, rounding));
  emitter.from("bitops", "fls64");
  emitter.from("math", "abs");
  return helper(emitter, "div_round", nearest);
}
