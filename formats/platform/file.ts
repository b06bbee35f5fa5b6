// A platform's text ends up in C strings and comments, Kconfig help and commit messages. Each
// pattern here leaves out whatever has a meaning in one of those, so that nothing needs escaping.
import { z } from "zod";
import { writeFileAtomically } from "../../host/files.js";
import { readJsonFile } from "../../host/input/json-file.js";
import { InputError } from "../../model/basics/errors.js";
import type { Platform } from "../../model/contention/platforms.js";
import { U32_MAX } from "../../model/core/subset.js";
import { CONSTANT_RANGES } from "../../model/records/params.js";

/** Version 2 adds `perCore`. */
const VERSIONS = [1, 2];
const LATEST_VERSION = Math.max(...VERSIONS);
const MAX_DESCRIPTION = 72;

function wholeNumber(min: number, max: number): z.ZodNumber {
  const error = `expected a whole number from ${min} to ${max}`;
  return z
    .number({ error })
    .refine((value) => Number.isInteger(value) && value >= min && value <= max, { error });
}

function matching(pattern: RegExp, expected: string): z.ZodString {
  return z.string({ error: `expected ${expected}` }).regex(pattern);
}

const NAME = matching(
  /^[A-Za-z0-9][\w.-]{0,31}$/,
  "up to 32 letters, digits and _ . -, the first a letter or digit",
);

// No word begins with a hyphen: wrapped to the start of a line, "---" would end a commit message.
const DESCRIPTION = matching(
  new RegExp(`^(?=.{1,${MAX_DESCRIPTION}}$)(?!.* -)[A-Za-z0-9][\\w .,()+@-]*(?<! )$`),
  `one line of up to ${MAX_DESCRIPTION} letters, digits, spaces and _ . , ( ) + @ -, ` +
    "in which no word begins with -",
);

const HEX = matching(/^0x[0-9a-fA-F]{1,16}$/, 'up to 64 bits in hexadecimal, as text such as "0x1b7"');

const EVENT = z.strictObject({
  name: matching(/^(?!.*\/\/)[A-Za-z0-9][\w.:=,/-]{0,95}$/, "up to 96 letters, digits and _ . : = , / -"),
  type: wholeNumber(0, U32_MAX),
  config: HEX,
  config1: HEX.optional(),
  standIn: z.boolean().optional(),
});

const CPU = z.discriminatedUnion("arch", [
  z.strictObject({
    arch: z.literal("x86"),
    vendor: z.enum(["GenuineIntel", "AuthenticAMD"]),
    family: wholeNumber(0, 0xff),
    models: distinctNumbers(0xff),
  }),
  z.strictObject({
    arch: z.literal("arm64"),
    implementer: wholeNumber(0, 0xff),
    parts: distinctNumbers(0xfff),
  }),
]);

function distinctNumbers(max: number): z.ZodType<number[]> {
  return z
    .array(wholeNumber(0, max))
    .min(1)
    .max(256)
    .refine((values) => new Set(values).size === values.length, { error: "a number appears twice" });
}

const PLATFORM = z.strictObject({
  mlbPlatform: z.literal(VERSIONS),
  name: NAME,
  description: DESCRIPTION,
  cpu: CPU.optional(),
  trafficEvent: EVENT,
  fullEvent: EVENT.extend({ perCore: z.boolean().optional() }),
  constants: z
    .strictObject({
      inclinationPpm: wholeNumber(...CONSTANT_RANGES.inclinationPpm),
      baselinePpm: wholeNumber(...CONSTANT_RANGES.baselinePpm),
    })
    .optional(),
  /** How the constants were found. For people; mlb does not read it. */
  calibration: z.unknown().optional(),
});

/** The version comes first, since it explains whatever else is wrong. */
const FILE = z
  .looseObject({
    mlbPlatform: z.literal(VERSIONS, {
      error: ({ input }) =>
        typeof input === "number" && input > LATEST_VERSION
          ? `the file is version ${input}, and this mlb reads up to version ${LATEST_VERSION}; upgrade mlb`
          : `expected version ${VERSIONS.join(" or ")}, as in a file from mlb calibrate`,
    }),
  })
  .pipe(PLATFORM);

export async function readPlatformFile(path: string): Promise<Platform> {
  const { mlbPlatform: _version, calibration: _calibration, ...platform } = await readJsonFile(path, FILE);
  return platform;
}

/** Refuses a platform that could be written but not read back. */
export function checkPlatform(platform: Platform): void {
  const problem = PLATFORM.safeParse({ mlbPlatform: LATEST_VERSION, ...platform }).error?.issues[0];
  if (problem !== undefined)
    throw new InputError(`the platform's ${problem.path.join(".")}: ${problem.message}`);
}

/** As much of `text` as a description may hold. */
export function asDescription(text: string): string {
  const words = text.replace(/\((R|TM)\)/gi, "").split(/[^\w.,()+@-]+/);
  const line = words
    .map((word) => word.replace(/^-+/, ""))
    .filter((word) => word !== "")
    .join(" ");
  return (
    line
      .replace(/^[^A-Za-z0-9]+/, "")
      .slice(0, MAX_DESCRIPTION)
      .trimEnd() || "Unnamed machine"
  );
}

export function writePlatformFile(path: string, platform: Platform, calibration?: object): void {
  checkPlatform(platform);
  // The lowest version that holds it, so that an older mlb reads whatever it can.
  const mlbPlatform = platform.fullEvent.perCore === undefined ? 1 : 2;
  const text = JSON.stringify({ mlbPlatform, ...platform, calibration }, undefined, 2);
  // A list of models stays on one line.
  writeFileAtomically(path, `${text.replace(/\[[\d\s,]+\]/g, (list) => list.replace(/\s/g, ""))}\n`);
}
