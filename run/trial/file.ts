// A trial's result as it is stored: the output of --json, or the page of --report, which embeds it.
import { z } from "zod";
import { inputName } from "../../host/input/decode.js";
import { readJsonFile } from "../../host/input/json-file.js";
import { InputError } from "../../model/basics/errors.js";

const count = z.number().int().nonnegative();

/** `change` and the ends of its interval are fractions: -0.05 is 5% less time with MLB on. */
const timeChange = z
  .object({
    offSeconds: z.number().nonnegative(),
    onSeconds: z.number().nonnegative(),
    change: z.number(),
    low: z.number(),
    high: z.number(),
  })
  .refine(({ low, change, high }) => low <= change && change <= high, "change is not between low and high");

const trialResult = z
  .object({
    mlbTrial: z.literal(1, "expected 1, as in the --json or the --report of this release's mlb trial"),
    verdict: z.enum(["better", "worse", "unclear"]),
    rounds: count.min(2),
    confidence: z.literal(0.95),
    wall: timeChange,
    cpu: timeChange,
    steps: count,
    swaps: count,
    vetoes: count,
    /** Only the patch has C to hold to the model. */
    replay: z.enum(["identical", "none"]),
    /** Absent for a trial of the patch. */
    via: z.literal("run").optional(),
    /** With `via`: where the traffic came from, in words. */
    traffic: z.string().optional(),
    machine: z.object({ cpu: z.string(), cpus: count, kernel: z.string(), virtual: z.boolean() }),
    platform: z.string(),
    /** The model's identity. */
    model: z.string(),
    /** By the kernel's names for them. */
    params: z.record(z.string(), z.union([z.string(), z.number(), z.boolean()])),
    /** Only with --task-names. */
    command: z.array(z.string()).optional(),
  })
  .refine(({ replay, via }) => (replay === "none") === (via === "run"), {
    path: ["replay"],
    message: 'expected "none" with "via": "run", and "identical" without',
  });

export type TimeChange = z.infer<typeof timeChange>;

/** What every stored result holds. */
export type TrialResult = z.infer<typeof trialResult>;

const EMBEDDED = /<script type="application\/json" id="trial">([^<]*)<\/script>/;

/** Reads what `mlb trial --json` printed, or the file of `mlb trial --report`. */
export function readTrialResult(path: string): Promise<TrialResult> {
  return readJsonFile(path, trialResult, (text) => {
    if (!text.trimStart().startsWith("<")) return text;
    const json = EMBEDDED.exec(text)?.[1];
    if (json === undefined) throw new InputError(`${inputName(path)}: this page is no report of mlb trial`);
    return json;
  });
}
