// mlb trial, on the real files of a live guest.
import { expect, test } from "vitest";
import { loadModel } from "../../../kernel-patch/model-copy/load.js";
import { PARAMETERS } from "../../../measure/kernel-record/status.js";
import { SHIPPED_SCHEMA } from "../../../model/schema/shipped.js";
import { Random } from "../../../model/simulator/random.js";
import { paramNames } from "../../../run/settings.js";
import { readTrialResult } from "../../../run/trial/file.js";
import { readParams } from "../../../run/trial/kernel.js";
import { runTrial } from "../../../run/trial/trial.js";
import { scratchFile } from "../../support/scratch.js";
import { CPUS, hostOf, inTrialGuest, lineIn, mlbFiles, startProgram } from "./trial-guest.js";

const params = { interval_ms: "50" };

/** Each run is longer or shorter by up to `spread`. That noise is seeded, and drowns the emulator's. */
function noisyTrial({ seed, rounds, runMs, spread, onPercent }) {
  return inTrialGuest(`seed-${seed}`, [], async (machine) => {
    const random = new Random(seed, 1);
    const nextRun = () => [Math.round(runMs * (1 + spread * (2 * random.next() - 1))), onPercent];
    const options = { model: await loadModel(), rounds, seed, params, onWarning: expect.unreachable };
    return runTrial(hostOf(machine, nextRun), options);
  });
}

const allParams = (machine) =>
  readParams({ read: (path) => machine.agent.call("read", path) }, [
    "enabled",
    ...paramNames(SHIPPED_SCHEMA),
  ]);

test("a command that MLB does not affect is unclear in at least 9 of 10 trials", async () => {
  const verdicts = [];
  for (let seed = 1; seed <= 10; seed++) {
    const result = await noisyTrial({ seed, rounds: 4, runMs: 600, spread: 0.25, onPercent: 100 });
    console.log(`unaffected: ${result.verdict} ${JSON.stringify(result.wall)}`);
    expect(Math.min(result.steps, result.swaps)).toBeGreaterThan(0);
    expect(result.replay).toBe("identical");
    verdicts.push(result.verdict);
  }
  expect(verdicts.filter((verdict) => verdict === "unclear").length).toBeGreaterThanOrEqual(9);
});

test.each([
  [85, "better"],
  [110, "worse"],
])("the interval covers a planted effect: %i percent with MLB on is %s", async (onPercent, expected) => {
  // Long runs, since the time to start the tasks is not scaled.
  const planted = { seed: onPercent, rounds: 10, runMs: 2000, spread: 0.05, onPercent };
  const { verdict, wall, cpu } = await noisyTrial(planted);
  console.log(`${onPercent}% planted: ${JSON.stringify({ wall, cpu })}`);
  expect(verdict).toBe(expected);
  expect(wall.low).toBeLessThan(onPercent / 100 - 1);
  expect(wall.high).toBeGreaterThan(onPercent / 100 - 1);
  // Only wall time is planted: MLB's own steps take some CPU time from a command that fills the guest.
  expect(cpu.offSeconds / wall.offSeconds).toBeGreaterThan(CPUS / 2);
});

test("a counter that is silent or taken away ends a trial with the cause", () =>
  inTrialGuest("counters", [], async (machine) => {
    const before = await allParams(machine);
    const trial = async (nextRun) =>
      runTrial(hostOf(machine, nextRun), {
        model: await loadModel(),
        rounds: 2,
        params: { ...params, traffic_event: before.traffic_event, full_event: before.full_event },
        onWarning: expect.unreachable,
      });

    await machine.controlPmu("mute 0 1");
    await expect(trial(() => [60_000, 100])).rejects.toThrow(
      "warm-up, MLB on: MLB turned itself off: the traffic event opens but never counts",
    );
    await machine.controlPmu("mute 0 0");

    const revoking = async () => {
      await machine.controlPmu("revoke 3 1");
      return [60_000, 100];
    };
    await expect(trial(revoking)).rejects.toThrow("MLB turned itself off: a counter was taken away on CPU 3");
    expect(await allParams(machine)).toEqual(before);
    expect(await machine.status()).toMatchObject({ traffic_event: "built-in", full_event: "built-in" });
  }));

/** Starts the command in the guest. Its pid, output and exit code go to /tmp/NAME.*. */
function scriptFor(name: string, flags: string) {
  const mlb = `/node /mlb/dist/cli/main.js trial --param interval_ms=50 ${flags}`;
  const lines = [
    `sh -c 'echo $$ >/tmp/${name}.pid; exec "$@"' sh ${mlb} >/tmp/${name}.out 2>/tmp/${name}.err`,
    `echo $? >/tmp/${name}.exit`,
  ];
  return { path: `/${name}.sh`, data: Buffer.from(`PATH=/bin\n${lines.join("\n")}\n`) };
}

test("the command runs in the guest, and leaves the parameters as they were, even if interrupted", async () => {
  const files = [
    ...(await mlbFiles()),
    scriptFor("whole", "--rounds 2 --json --report /tmp/trial.html -- /paced 1500 100"),
    scriptFor("cut", "--param window=3 -- /paced 600000 100"),
    { path: "/interrupt.sh", data: Buffer.from("read pid </tmp/cut.pid; kill -INT $pid\n") },
  ];
  await inTrialGuest("command", files, async (machine) => {
    const read = (path: string) => machine.agent.call("read", path);
    await machine.set({ interval_ms: 700, window: 9, enabled: 1 });
    const before = await allParams(machine);

    await startProgram(machine, "/bin/sh", "/whole.sh");
    const exitCode = await lineIn(machine, "/tmp/whole.exit");
    expect(await read("/tmp/whole.err")).toContain("Wrote /tmp/trial.html.");
    const result = JSON.parse(await read("/tmp/whole.out"));
    expect(exitCode).toBe(result.verdict === "worse" ? "1" : "0");
    expect(result).toMatchObject({
      machine: { cpus: CPUS, kernel: (await read("/proc/sys/kernel/osrelease")).trim(), virtual: true },
      platform: "e5-2690",
      params: { interval_ms: "50", window: "9" },
      replay: "identical",
    });
    expect(result.wall.offSeconds).toBeGreaterThan(1.5);
    expect(result.steps).toBeGreaterThan(0);
    const report = await read("/tmp/trial.html");
    expect(report).not.toContain("paced");
    expect(await readTrialResult(scratchFile("trial.html", report))).toMatchObject({ wall: result.wall });
    expect(await allParams(machine)).toEqual(before);

    await startProgram(machine, "/bin/sh", "/cut.sh");
    const isUnderWay = async () =>
      (await read(`${PARAMETERS}/window`)).trim() === "3" && (await machine.status()).state === "on";
    await expect.poll(isUnderWay, { timeout: 300_000, interval: 200 }).toBe(true);
    await startProgram(machine, "/bin/sh", "/interrupt.sh");
    expect(await lineIn(machine, "/tmp/cut.exit")).toBe("130");
    expect(await read("/tmp/cut.out")).toBe("");
    expect(await allParams(machine)).toEqual(before);
  });
});
