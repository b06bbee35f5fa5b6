import type { Model } from "../../kernel-patch/model-copy/load.js";
import { printable, shellQuote } from "../../model/basics/safe-text.js";
import { QUICK_CAMPAIGN, quickCheck } from "../../verify/differential/quick-check.js";

/** The patch is safe either way, but its author will want to know that it may switch itself off. */
export function modelWarnings(model: Model): string[] {
  const fault = model.directory === undefined ? undefined : quickCheck(model);
  if (model.directory === undefined || fault === undefined) return [];
  const outcome = fault.kind === "invariant" ? "drop that action" : "switch MLB off there";
  const command = `mlb verify --backend native --fuzz ${QUICK_CAMPAIGN.intervals} --model ${shellQuote(model.directory)}`;
  return [
    printable(
      `in a short fuzzing run, ${fault.message}. The kernel would ${outcome}. For the input, run: ${command}`,
    ),
  ];
}
