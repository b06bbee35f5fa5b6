import type { PolicyChange } from "../../formats/trace/header.js";
import { FORMER_MODEL } from "../../kernel-patch/model-copy/stored-releases.js";
import { shellQuote } from "../../model/basics/safe-text.js";
import { FIRST_REVISION } from "../../model/schema/schema.js";

export function describePolicyChange({ recorded, present }: PolicyChange): string {
  return `the policy has changed since this trace was recorded, from revision ${recorded} to ${present}`;
}

/** How to run a command under the policy as it was. `model` is the user's copy, whose past mlb does not have. */
export function withOldPolicy(
  command: readonly string[],
  { recorded }: PolicyChange,
  model?: string,
): string {
  if (model !== undefined || recorded !== FIRST_REVISION)
    return "give --model a copy of the model that recorded it";
  return ["mlb", ...command, "--model", FORMER_MODEL].map(shellQuote).join(" ");
}
