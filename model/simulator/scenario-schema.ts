// A scenario as users write it: the scenario file, version 1.
import { z } from "zod";
import { InputError } from "../basics/errors.js";
import { shown } from "../basics/safe-text.js";
import { MAX_CPUS, MAX_TASKS } from "../core/limits.js";
import { Variant } from "../core/types.js";
import { PARAM_RANGES } from "../records/params.js";
import { PAPER_MACHINES } from "./constants.js";

/** Keeps every time, in nanoseconds, a whole number that a trace can hold. */
export const MAX_SECONDS = 1_000_000;

const instant = z.number().min(0).max(MAX_SECONDS);
const span = z.number().min(0.001).max(MAX_SECONDS);
const burst = z.number().min(0.01).max(MAX_SECONDS);
const bandwidth = z.number().max(10_000_000);
const name = z.string().min(1).max(256);
const param = (key: keyof typeof PARAM_RANGES): z.ZodOptional<z.ZodInt> =>
  z.int().min(PARAM_RANGES[key][0]).max(PARAM_RANGES[key][1]).optional();

export const paramsSchema = z.strictObject({
  inclinationPpm: param("inclinationPpm"),
  baselinePpm: param("baselinePpm"),
  window: param("window"),
  utilTolerancePercent: param("utilTolerancePercent"),
  minRuntimePercent: param("minRuntimePercent"),
  variant: z.enum(Object.values(Variant) as `${Variant}`[]).optional(),
});

export const machineSchema = z.strictObject({
  cpus: z.int().min(1).max(MAX_CPUS).optional(),
  nodes: z.int().min(1).max(1024).optional(),
  bandwidthMBps: bandwidth.min(1).optional(),
  inclinationPpm: param("inclinationPpm"),
  baselinePpm: param("baselinePpm"),
});

const programSchema = z.strictObject({
  bandwidthMBps: z.number().min(0).max(100_000),
  sensitivity: z.number().min(0).max(1),
});
const program = z.union([name, programSchema], {
  error: 'expected a name, or {"bandwidthMBps": 0 to 100000, "sensitivity": 0 to 1}',
});

export const taskSchema = z.strictObject({
  program: program.optional(),
  phases: z
    .array(z.strictObject({ program, seconds: span }))
    .min(1)
    .optional(),
  name: name.optional(),
  count: z.int().min(1).max(MAX_TASKS).optional(),
  startSeconds: instant.optional(),
  stopSeconds: instant.optional(),
  workSeconds: span.optional(),
  restart: z.boolean().optional(),
  bursts: z.strictObject({ runMs: burst, sleepMs: burst }).optional(),
  cpu: z.int().min(0).optional(),
  allowed: z.string().optional(),
});

const version = z.literal(1, {
  error: ({ input }) =>
    typeof input === "number" && input > 1
      ? `the scenario is version ${input}, and this mlb reads version 1; upgrade mlb`
      : `expected version 1, found ${shown(input)}`,
});

export const scenarioSchema = z.strictObject({
  mlbScenario: version,
  description: z.string().optional(),
  platform: z.enum(Object.keys(PAPER_MACHINES) as (keyof typeof PAPER_MACHINES)[]).optional(),
  machine: machineSchema.optional(),
  params: paramsSchema.optional(),
  intervalSeconds: z.number().min(0.004).max(3600).optional(),
  epochMs: z.number().min(4).max(60_000).optional(),
  durationSeconds: span.optional(),
  tasks: z.array(taskSchema),
});

export type TaskSpec = z.infer<typeof taskSchema>;
export type ScenarioSpec = z.infer<typeof scenarioSchema>;

/** Checks a value that came from code rather than from a file. An error names the field. */
export function checkAgainst<Value>(schema: z.ZodType<Value>, value: unknown, what: string): Value {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw new InputError(`${z.core.toDotPath(path) || what}: ${message}`);
}
