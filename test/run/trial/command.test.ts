import { expect, test } from "vitest";
import { runOrFail } from "../../../host/run.js";
import { MLB_ARGS } from "../../support/cli.js";

const RUNS = 100;
/** The command stops its parent and ends at once, so the parent wakes to two signals. */
const STOPPED_RUNS = `
  import { runCommand } from ${JSON.stringify(new URL("../../../run/trial/command.ts", import.meta.url).href)};
  const words = ["sh", "-c", "kill -STOP $PPID; (sleep 0.02; kill -CONT $PPID) &"];
  for (let run = 0; run < ${RUNS}; run++) {
    const signal = new AbortController().signal;
    console.log(await runCommand({ words }, signal).then(() => "timed", (error) => error.message));
  }`;

test("a stop is noticed in every run, whichever signal is handled first", async () => {
  const flags = [...MLB_ARGS.slice(0, 2), "--input-type=module"];
  const stdout = await runOrFail(process.execPath, [...flags, "--eval", STOPPED_RUNS]);
  expect(stdout).toBe("mlb was stopped and continued, so the run's time is unknown\n".repeat(RUNS));
});
