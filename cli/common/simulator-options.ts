import { Option } from "commander";
import { MAX_SEED, MAX_SEEDS } from "../../model/simulator/random.js";
import { pathArgument, wholeNumberFrom } from "./options.js";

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
