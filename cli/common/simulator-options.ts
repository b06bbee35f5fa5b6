import { Option } from "commander";
import { MEMORY_MODELS } from "../../model/simulator/machines.js";
import { MAX_SEED, MAX_SEEDS } from "../../model/simulator/random.js";
import { pathArgument, secondsFrom, wholeNumberFrom } from "./options.js";

export function seedOption(description: string): Option {
  return new Option("--seed <number>", `${description} (default: 1)`).argParser(wholeNumberFrom(0, MAX_SEED));
}

export function seedsOption(description: string): Option {
  return new Option("--seeds <count>", description).argParser(wholeNumberFrom(1, MAX_SEEDS));
}

export function reportOption(what = "the run"): Option {
  return new Option("--report <file.html>", `draw ${what} on one self-contained page`).argParser(
    pathArgument,
  );
}

export function memoryOption(use: string): Option {
  return new Option("--memory <model>", `the model of memory, ${use}`).choices(MEMORY_MODELS);
}

export function durationOption(): Option {
  return new Option("--duration <seconds>", "run for this long, in simulated time").argParser(
    secondsFrom(0.001, 1_000_000),
  );
}
