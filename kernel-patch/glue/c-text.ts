// Values and names of a model, as the glue's C spells them.
import { printable } from "../../model/basics/safe-text.js";
import { U32_MAX } from "../../model/core/subset.js";
import type { EnumLayout, Layout, TypeLayout } from "../translator/layout.js";

export function cInteger(value: number): string {
  if (value === U32_MAX) return "U32_MAX";
  return Math.abs(value) < 2 ** 31 ? `${value}` : `${value}LL`;
}

/** The core's own macro for a number, if it has one by that name. */
export function cConstant({ constants }: Layout, name: string, value: number): string {
  return constants.find((each) => each.name === name && each.value === value)?.cName ?? cInteger(value);
}

/** The conversion with which printk takes an integer or a boolean. */
export function formatOf(type: TypeLayout): string {
  if (type.kind !== "integer") return "%d";
  return `%${type.cType.endsWith("64") ? "ll" : ""}${type.min < 0 ? "d" : "u"}`;
}

/** An enum's value as it stands in a C string, and comes out in a field of the kernel's record. */
function cFieldText(text: string): string {
  return [...Buffer.from(text)]
    .map((byte) => String.fromCharCode(byte))
    .map((char) => (/[\w-]/.test(char) ? char : `\\\\x${char.charCodeAt(0).toString(16).padStart(2, "0")}`))
    .join("");
}

/** Users' text within the quotes of a C string, on one line. */
export function cStringText(text: string): string {
  return printable(text.replace(/\s+/g, " ")).replace(/["\\]|(?<=\?)\?/g, "\\$&");
}

/** The array that gives each member's value. */
export function namesContext({ cName, members }: EnumLayout): { array: string; members: object[] } {
  return {
    array: `sched_${cName}_names`,
    members: members.map((member) => ({ cName: member.cName, value: cFieldText(member.value) })),
  };
}
