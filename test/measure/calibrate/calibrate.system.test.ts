import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { resolvePlatform } from "../../../formats/platform/resolve.js";
import { readTopology } from "../../../host/machine/topology.js";
import { findTool } from "../../../host/run.js";
import { shellQuote } from "../../../model/basics/safe-text.js";
import { mlb } from "../../support/cli.js";
import { scratchDirectory, scratchFile } from "../../support/scratch.js";
import { mlbProcess, replacePerf } from "../machine.js";
import { SOFTWARE_EVENTS } from "../support.js";

const CPUS = [...readTopology().values()][0].slice(0, 2);
const SMALL = ["--cpus", CPUS.join(), "--repeats", "2", "--mebibytes", "16"];
const QUICK = [...SMALL, "--seconds", "0.1"];

function streamsOf(parent: number) {
  const children = readFileSync(`/proc/${parent}/task/${parent}/children`, "utf8").split(" ");
  return children.filter((pid) => pid !== "" && stateOf(pid).includes("(mlb-stream)"));
}

function stateOf(pid: string) {
  try {
    return readFileSync(`/proc/${pid}/stat`, "utf8");
  } catch {
    return "";
  }
}

test("the stress test measures with the real perf, and refuses a level that streams do not raise", async () => {
  const out = join(scratchDirectory(), "box.json");
  // Two clocks: their ratio is 1, whatever runs.
  const { code, stdout, stderr } = await mlb(
    "calibrate",
    ...QUICK,
    "--traffic-event",
    "cpu-clock",
    "--full-event",
    "cpu-clock",
    "--out",
    out,
    "--json",
  );
  const { result, points } = JSON.parse(stdout);
  expect({ code, result, exists: existsSync(out) }, stderr).toEqual({
    code: 3,
    result: "refused",
    exists: false,
  });
  expect(points.map(({ copies, level }) => [copies, level])).toEqual(
    [0, 0, 1, 1, 2, 2].map((copies) => [copies, 1]),
  );
  for (const { traffic } of points) expect(traffic).toBeGreaterThan(2e8);
  expect(streamsOf(process.pid)).toEqual([]);
});

test("pinned copies run during each point, and a rising level gives a platform file", async () => {
  const [out, log] = [join(scratchDirectory(), "box.json"), scratchFile("log", "")];
  // The real perf counts; then its counts are replaced by synthetic ones, from the copies that are running.
  replacePerf(`
    ${shellQuote(findTool("perf"))} "$@" || exit
    case "$*" in *mlb-control*) exit;; esac
    while [ $# -gt 0 ] && [ "$1" != -o ]; do shift; done
    [ $# -gt 0 ] || exit 0
    n=0
    for pid in $(cat /proc/$PPID/task/$PPID/children); do
      grep -q '(mlb-stream) R' /proc/$pid/stat || continue
      n=$((n + 1))
      awk '/^Cpus_allowed_list/ { printf "%s ", $2 }' /proc/$pid/status
    done >>${shellQuote(log)}
    echo >>${shellQuote(log)}
    sed -i -e 's/^[0-9]*;;page-faults/100;;page-faults/' -e "s/^[0-9]*;;context-switches/$((77 * n * n + 54));;context-switches/" "$2"`);
  const { code, stderr } = await mlb("calibrate", ...QUICK, ...SOFTWARE_EVENTS, "--out", out);
  expect(code, stderr).toBe(0);
  expect(stderr).toMatch(/warning: page-faults .*\n(.*\n)*Stress test/);
  const pinned = [[], [], [CPUS[0]], [CPUS[0]], CPUS, CPUS];
  expect(readFileSync(log, "utf8")).toBe(
    pinned.map((cpus) => `${cpus.map((cpu) => `${cpu} `).join("")}\n`).join(""),
  );
  expect(await resolvePlatform(out)).toEqual({
    name: "box",
    description: expect.any(String),
    trafficEvent: { name: "page-faults", type: 1, config: "0x2", standIn: true },
    fullEvent: { name: "context-switches", type: 1, config: "0x3", standIn: true },
    constants: { inclinationPpm: 770_000, baselinePpm: 540_000 },
  });

  const trace = join(scratchDirectory(), "trace.jsonl");
  vi.unstubAllEnvs();
  expect(await mlb("record", "--platform", out, "--out", trace, "--duration", "0.2")).toMatchObject({
    code: 0,
  });
  expect(readFileSync(trace, "utf8")).toContain('"inclinationPpm":770000');
});

test("a sum of events is measured, and its fit only shown", async () => {
  const events = [
    "--traffic-event",
    "cpu-clock",
    "--traffic-event",
    "task-clock",
    "--full-event",
    "cpu-clock",
  ];
  const { stdout, stderr } = await mlb("calibrate", ...SMALL, "--seconds", "0.05", ...events, "--json");
  expect(stderr).toContain("the fit is only shown");
  expect(JSON.parse(stdout).points.map(({ level }) => level)).toEqual(Array(6).fill(expect.closeTo(0.5, 1)));
});

test.each(["SIGINT", "SIGKILL"] as const)("no copy outlives a %s", async (signal) => {
  const out = ["--out", join(scratchDirectory(), "box.json")];
  const { child, ended } = await mlbProcess(
    "with 1 of",
    "calibrate",
    ...SMALL,
    ...out,
    "--seconds",
    "0.5",
    ...SOFTWARE_EVENTS,
  );
  const streams = streamsOf(child.pid);
  expect(streams).toHaveLength(1);
  child.kill(signal);
  await ended;
  await vi.waitFor(() => expect(stateOf(streams[0])).not.toContain(") R"), 10_000);
});

test("a file that cannot be written is refused before anything is measured", async () => {
  const { code, stderr } = await mlb(
    "calibrate",
    ...QUICK,
    ...SOFTWARE_EVENTS,
    "--out",
    join(scratchDirectory(), "no", "box.json"),
  );
  expect(code).toBe(2);
  expect(stderr).not.toContain("Measuring");
});
