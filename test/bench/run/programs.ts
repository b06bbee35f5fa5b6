// Programs from Debian, each with a fixed amount of work. One unit is about four seconds of a CPU.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { packageFile } from "../../../host/package-files.js";
import { run, runOrFail } from "../../../host/run.js";
import { BUILT_CLI } from "../../support/built.js";

const PACKAGES = "mbw sysbench stress-ng python3-numpy xz-utils zstd bzip2 x264 procps linux-source-6.1";
const TARBALL = "/usr/src/linux-source-6.1.tar.xz";

const numpy = (setup, statement, times) =>
  `/usr/bin/python3 -c 'import numpy as n\n${setup}\nfor _ in range(${times}): ${statement}'`;

export const HUNGRY = {
  mbw: (units) => `mbw -q -t0 -n ${250 * units} 128`,
  sysbench: (units) =>
    `sysbench memory --memory-block-size=256M --memory-total-size=${54 * units}G --time=0 run`,
  "stress-ng": (units) => `stress-ng --stream 1 --stream-l3-size 16M --stream-ops ${100 * units}`,
  "numpy add": (units) => numpy("a, b, c = n.ones((3, 2**23))", "n.add(a, b, out=c)", 360 * units),
};

export const QUIET = {
  xz: (units) => `xz -1 -T1 -c ${"text ".repeat(2 * units)}`,
  zstd: (units) => `zstd -9 --single-thread -c ${"text ".repeat(5 * units)}`,
  bzip2: (units) => `bzip2 -c ${"text ".repeat(2 * units)}`,
  x264: (units) =>
    `x264 --quiet --threads 1 --input-res 320x180 --frames ${260 * units} -o /dev/null --demuxer raw text`,
  "sysbench cpu": (units) => `sysbench cpu --events=${17000 * units} --time=0 run`,
};

export const commandOf = (name, units = 1) => ({ ...HUNGRY, ...QUIET })[name](units);

export const MLB_RUN = [process.execPath, BUILT_CLI, "run"];

export async function prepare(scratch: string) {
  const { code } = await run("dpkg", ["-s", ...PACKAGES.split(" ")]);
  if (code !== 0 || !existsSync(TARBALL))
    throw new Error(`this benchmark needs: apt-get install ${PACKAGES}`);
  await runOrFail("sh", ["-c", `xz -dc ${TARBALL} | head -c 28000000 >text`], { cwd: scratch });
  await runOrFail("gcc", ["-O2", "-pthread", packageFile("test/run/load.c"), "-o", join(scratch, "load")]);
  // So that no round compiles the helpers.
  await runOrFail(MLB_RUN[0], [...MLB_RUN.slice(1), "--", "true"]);
}
