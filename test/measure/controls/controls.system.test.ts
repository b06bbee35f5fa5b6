// The real loads under the real perf, with software events.
import { join } from "node:path";
import { expect, test } from "vitest";
import { PROGRAM_FLAGS } from "../../../host/build-program.js";
import { packageFile } from "../../../host/package-files.js";
import { findTool, run } from "../../../host/run.js";
import { mlb } from "../../support/cli.js";
import { scratchDirectory } from "../../support/scratch.js";
import { LINES } from "./mock-perf.js";

test("perf counts each load for as long as it runs, and none of the page faults of its start", async () => {
  const { code, stdout, stderr } = await mlb(
    "doctor",
    "--traffic-event",
    "page-faults",
    "--full-event",
    "task-clock",
    "--json",
  );
  expect(code, stderr).toBe(1);
  const { loads } = JSON.parse(stdout);
  expect(loads.map(({ expected }) => expected)).toEqual([LINES, LINES, 0, LINES / 4, 0, 0, 0, 0]);
  for (const { traffic, bufferFull, cpuNs } of loads) {
    // Even in huge pages, the start takes 64.
    expect(traffic).toBeLessThan(5);
    expect(bufferFull).toBeGreaterThan(0.9 * cpuNs);
  }
  // Only memory makes a load this slow: the chase reads 128 times fewer words than the loop.
  const [, , cached, chase] = loads;
  expect(chase.cpuNs / chase.expected).toBeGreaterThan((20 * cached.cpuNs) / (32 * LINES));
  // L2 is the core's own, so its loads must be quick enough to be judged. Others may take L3.
  const [l2Read, l2Chase, , l3Chase] = loads.slice(4).map(({ residency }) => residency);
  for (const { linesRead, coldNs, warmNs } of [l2Read, l2Chase]) {
    expect(linesRead).toBeGreaterThanOrEqual(LINES);
    expect(warmNs / coldNs).toBeLessThan(0.6);
  }
  expect(l3Chase.warmNs / l3Chase.bytes).toBeGreaterThan((1.5 * l2Chase.warmNs) / l2Chase.bytes);
});

const COMPILERS = ["gcc", "aarch64-linux-gnu-gcc"].filter((compiler) => findTool(compiler) !== undefined);

test.each(COMPILERS)("%s compiles the loads without a warning", async (compiler) => {
  const [source, out] = [
    packageFile("templates", "stress", "control.c"),
    join(scratchDirectory(), "control"),
  ];
  expect(await run(compiler, [...PROGRAM_FLAGS, "-Wextra", source, "-o", out])).toMatchObject({
    code: 0,
    stderr: "",
  });
});
