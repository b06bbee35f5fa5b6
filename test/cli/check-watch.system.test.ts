import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { BUILT_CLI } from "../support/built.js";
import { policy } from "../support/one-file.js";

test("--watch outlasts a syntax error and the folder's removal, cancels a stale check, and ends with its last", async () => {
  const [model, sound] = [policy("decision.average = ;"), policy("decision.average = 12345;")];
  const watch = spawn(process.execPath, [BUILT_CLI, "check", "--model", model, "--watch"]);
  onTestFinished(() => void watch.kill());
  let output = "";
  for (const stream of [watch.stdout, watch.stderr])
    stream.on("data", (chunk) => {
      output += chunk;
    });
  /** All that was printed since the last call. */
  const upTo = async (text) => {
    await vi.waitFor(() => expect(output).toContain(text), { timeout: 120_000, interval: 10 });
    const printed = output;
    output = "";
    return printed;
  };
  const runningCheck = () => readFileSync(`/proc/${watch.pid}/task/${watch.pid}/children`, "utf8").trim();

  expect(await upTo("Waiting for a save")).toMatch(/does not translate to C:\n.*index.ts:5:/);

  cpSync(join(sound, "index.ts"), join(model, "draft"));
  renameSync(join(model, "draft"), join(model, "index.ts"));
  await upTo("safe:      yes");
  const stale = runningCheck();
  // Stopped, it can neither finish first nor answer a signal.
  process.kill(Number(stale), "SIGSTOP");
  rmSync(model, { recursive: true });
  expect(await upTo("Waiting for a save")).toMatch(/that check was cancelled.*it has no index.ts/s);
  expect(existsSync(`/proc/${stale}`)).toBe(false);

  cpSync(sound, model, { recursive: true });
  await upTo("safe:      yes");
  const last = runningCheck();
  watch.kill("SIGINT");
  expect(await once(watch, "exit")).toEqual([130, null]);
  expect(existsSync(`/proc/${last}`)).toBe(false);
});
