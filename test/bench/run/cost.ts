// What watching 200 threads costs mlb and its helpers.
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { readSystemFile } from "../../../host/machine/system-file.js";
import { inspectTask } from "../../../host/machine/task.js";
import { start, stop } from "../../../host/run.js";
import { sum } from "../../../model/basics/statistics.js";
import { descendantsOf, runtimeOf } from "../../run/observe.js";
import { MLB_RUN } from "./programs.js";

const SECONDS = 30;
/** At the shortest default interval, 250 ms. */
const STEPS_IN_AN_HOUR = 14_400;
const FAST_INTERVAL_MS = 10;

const LOADS = {
  "200 that wake 10 times a second": "./load n nappers 900 200",
  "196 of those, 2 streams and 2 spinners":
    "./load n nappers 900 196 & for k in stream spin stream spin; do ./load $k $k 900 & done; wait",
  "200 spinners": "./load s threads 900 200",
};

function startRun(flags, script, cwd, env = {}) {
  const args = [...MLB_RUN.slice(1), ...flags, "--", "sh", "-c", script];
  return start(MLB_RUN[0], args, {
    cwd,
    env: { ...process.env, ...env },
    stdio: ["ignore", "ignore", "pipe"],
  });
}

function ownSeconds(pid: number) {
  const own = [pid, ...descendantsOf(pid).filter((each) => inspectTask(each)?.comm.startsWith("mlb-"))];
  return sum(own.flatMap((each) => readdirSync(`/proc/${each}/task`).map((tid) => runtimeOf(Number(tid)))));
}

/** The steps are hurried, and children come and go so that there is something to forget. */
async function memory(cwd) {
  const script = "./load n nappers 900 198 & ./load s stream 900 & while :; do ./load b spin 1; done";
  const child = startRun(["--param", `interval_ms=${FAST_INTERVAL_MS}`, "--trace", "/dev/null"], script, cwd);
  const samples = [];
  for (let sixth = 0; sixth < 6; sixth++) {
    await sleep((1.25 * STEPS_IN_AN_HOUR * FAST_INTERVAL_MS) / 6);
    const kibibytes = /VmRSS:\s*(\d+)/.exec(readSystemFile(`/proc/${child.pid}/status`))[1];
    samples.push(`${Math.round(Number(kibibytes) / 1024)}`);
  }
  child.kill();
  const [summary] = await once(child.stderr, "data");
  process.kill(-child.pid, "SIGKILL");
  console.log(`Resident MiB after each sixth of ${/\d+ steps/.exec(summary)}: ${samples.join(", ")}\n`);
}

export async function cost(scratch: string) {
  console.log(`Share of one CPU over ${SECONDS} s, from 5 s after the start`);
  for (const [name, script] of Object.entries(LOADS)) {
    const child = startRun([], script, scratch);
    await sleep(5000);
    const [before, started] = [ownSeconds(child.pid), performance.now()];
    await sleep(1000 * SECONDS);
    console.log(
      `  ${((1e5 * (ownSeconds(child.pid) - before)) / (performance.now() - started)).toFixed(2)}%  ${name}`,
    );
    await stop(child);
  }
  await memory(scratch);
}
