import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cacheSizes } from "../../../host/machine/topology.js";
import { residentSizes } from "../../../measure/controls/resident.js";
import { scratchDirectory } from "../../support/scratch.js";

/** A made-up /sys with caches for data of these KiB, and a larger L1 for instructions. */
function systemWith(kibibytes: (number | undefined)[]) {
  const system = scratchDirectory();
  const caches = kibibytes.map((size, at) => ({
    level: at + 1,
    type: at ? "Unified" : "Data",
    size: size && `${size}K`,
  }));
  for (const [index, cache] of caches
    .toSpliced(1, 0, { level: 1, type: "Instruction", size: "192K" })
    .entries()) {
    const folder = join(system, `cpu/cpu3/cache/index${index}`);
    mkdirSync(folder, { recursive: true });
    for (const [file, text] of Object.entries(cache))
      if (text !== undefined) writeFileSync(join(folder, file), `${text}\n`);
  }
  return system;
}

test.each([
  [
    "a small L2 in a small L3",
    [32, 256, 3072],
    [
      [128, 64],
      [1792, 896],
    ],
  ],
  [
    "a chiplet",
    [48, 1024, 32768],
    [
      [192, 96],
      [4096, 2048],
    ],
  ],
  [
    "a large L2",
    [48, 2048, 107520],
    [
      [192, 96],
      [8192, 4096],
    ],
  ],
  ["a victim L3 no larger than L2", [64, 2048, 2048], [[256, 128], [3072]]],
  [
    "an unlisted system cache",
    [64, 1024],
    [
      [256, 128],
      [4096, 2048],
    ],
  ],
  ["a guest told of too large an L2", [32, 4096, 16384], [[128, 64], [12288]]],
  [
    "a guest told of too small an L2",
    [64, 512, 16384],
    [
      [256, 128],
      [4096, 2048, 1024],
    ],
  ],
  ["absurdly small caches", [1, 1, 1], [[64], [64]]],
  ["absurdly large caches", [2 ** 20, 2 ** 20, 2 ** 20], [[32768], [32768]]],
  [
    "caches without sizes",
    [undefined, undefined],
    [
      [128, 64],
      [4096, 2048],
    ],
  ],
])("for %s, %j KiB, the loads take %j", (_, caches, expected) => {
  const sizes = cacheSizes(3, systemWith(caches));
  expect([2, 3].map((level) => residentSizes(level, sizes).map((bytes) => bytes / 1024))).toEqual(expected);
});
