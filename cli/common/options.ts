import { isDeepStrictEqual } from "node:util";
import { type Command, InvalidArgumentError, Option } from "commander";
import type { TrafficBytes } from "../../measure/traffic-unit.js";
import { printable } from "../../model/basics/safe-text.js";

export function modelOption(): Option {
  return new Option("--model <dir>", "use this copy of the model (see mlb init)");
}

export function platformOption(
  description = "a platform's name, native, or a file from mlb calibrate",
): Option {
  return new Option("--platform <name-or-file>", description);
}

export function eventsOption(flag: string, description: string): Option {
  return new Option(`${flag} <event>`, `${description}; repeat it to add events up`).argParser(
    (event: string, earlier: readonly string[] = []) => [...new Set([...earlier, event])],
  );
}

const MAX_COUNT_BYTES = 2 ** 30;

/** An event's own terms may hold `=`, so the number is what follows the last. */
function addTrafficBytes(text: string, earlier: TrafficBytes = {}): TrafficBytes {
  const [, event = "", bytes] = /^(?:(.+)=)?(\d+(?:\.\d+)?)$/s.exec(text) ?? [];
  if (Number(bytes) > 0 && Number(bytes) <= MAX_COUNT_BYTES) return { ...earlier, [event]: Number(bytes) };
  throw new InvalidArgumentError(`Expected BYTES or EVENT=BYTES, above 0 and up to ${MAX_COUNT_BYTES}.`);
}

export function trafficBytesOption(prefix = ""): Option {
  return new Option(
    "--traffic-bytes <[event=]bytes>",
    `${prefix}the bytes that one count of traffic stands for; default: as known, or else 64; may be repeated`,
  ).argParser(addTrafficBytes);
}

/** A parser for an option's argument. */
export function wholeNumberFrom(
  min: number,
  max: number = Number.MAX_SAFE_INTEGER,
): (text: string) => number {
  return (text) => {
    const value = /^\d+$/.test(text) ? Number(text) : Number.NaN;
    if (value >= min && value <= max) return value;
    throw new InvalidArgumentError(`Expected a whole number from ${min} to ${max}.`);
  };
}

/** A parser for an option's argument. */
export function secondsFrom(min: number, max: number): (text: string) => number {
  return (text) => {
    const value = /^(\d+\.?\d*|\.\d+)$/.test(text) ? Number(text) : Number.NaN;
    if (value >= min && value <= max) return value;
    throw new InvalidArgumentError(`Expected seconds, from ${min} to ${max}.`);
  };
}

/** A parser for an option's argument. An unset shell variable must not come to mean the current folder. */
export function pathArgument(text: string): string {
  if (text === "") throw new InvalidArgumentError("Expected a path.");
  return text;
}

/** Whether a flag's new value still holds all of its earlier one, as a list or a table that has grown does. */
function keeps(value: unknown, earlier: unknown): boolean {
  if (!(value instanceof Object && earlier instanceof Object)) return value === earlier;
  const entries = new Map(Object.entries(value));
  return Object.entries(earlier).every(([key, part]) => isDeepStrictEqual(entries.get(key), part));
}

/**
 * The last of a repeated flag wins, which scripts use to override their own defaults. Call this
 * once every flag is declared.
 */
export function warnOfDroppedFlags(command: Command, warn: (message: string) => void): void {
  const earlier = new Map<string, unknown>();
  for (const option of command.options) {
    const key = option.attributeName();
    command.on(`option:${option.name()}`, (text?: string | null) => {
      const value: unknown = command.getOptionValue(key);
      if (earlier.has(key) && !keeps(value, earlier.get(key))) {
        const repeat = printable([option.long, text].join(" ").trim());
        warn(`${option.long} is repeated, and '${repeat}' replaces its earlier value`);
      }
      earlier.set(key, value);
    });
  }
  for (const subcommand of command.commands) warnOfDroppedFlags(subcommand, warn);
}
