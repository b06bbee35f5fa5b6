import { InvalidArgumentError, Option } from "commander";
import { messageOf } from "../../model/basics/errors.js";
import { checkParams, PARAM_RANGES } from "../../model/records/params.js";
import type { Params } from "../../model/records/types.js";
import { MAX_SEED, MAX_SEEDS } from "../../model/simulator/random.js";
import { pathArgument, wholeNumberFrom } from "./options.js";

const PARAM_NAMES = [...Object.keys(PARAM_RANGES), "variant"];

function addParam(text: string, earlier: Partial<Params> = {}): Partial<Params> {
  const [, name, value] = /^(\w+)=(.*)$/.exec(text) ?? [];
  if (!PARAM_NAMES.includes(name))
    throw new InvalidArgumentError(`Expected NAME=VALUE, where NAME is one of ${PARAM_NAMES.join(", ")}.`);
  const params = { ...earlier, [name]: /^\d+$/.test(value) ? Number(value) : value };
  try {
    checkParams({ inclinationPpm: 1, baselinePpm: 0, ...params });
  } catch (error) {
    throw new InvalidArgumentError(messageOf(error));
  }
  return params;
}

export function paramOption(): Option {
  const description = "set one of MLB's parameters, such as variant=listing; may be repeated";
  return new Option("--param <name=value>", description).argParser(addParam);
}

export function seedOption(description: string): Option {
  return new Option("--seed <number>", `${description} (default: 1)`).argParser(wholeNumberFrom(0, MAX_SEED));
}

export function seedsOption(description: string): Option {
  return new Option("--seeds <count>", description).argParser(wholeNumberFrom(1, MAX_SEEDS));
}

export function reportOption(): Option {
  return new Option("--report <file.html>", "draw the run on one self-contained page").argParser(
    pathArgument,
  );
}
