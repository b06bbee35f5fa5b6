import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { mlb } from "../support/cli.js";
import { scratchDirectory } from "../support/scratch.js";

const kernel = vi.hoisted(() => ({ isOn: () => true }));
vi.mock("../../host/machine/system-file.js", async (original) => {
  const { readSystemFile } = await original<typeof import("../../host/machine/system-file.js")>();
  const state = () => (kernel.isOn() ? "on" : "off: switched off");
  return {
    readSystemFile: (path: string) =>
      path.endsWith("/sched_mlb/parameters/state") ? state() : readSystemFile(path),
  };
});

test("beside a kernel with MLB on, run refuses before it starts anything, and a dry run goes ahead", async () => {
  const file = join(scratchDirectory(), "ran");
  for (const command of [["run"], ["trial", "--via", "run"]])
    expect(await mlb(...command, "--", "touch", file)).toMatchObject({
      code: 3,
      stderr: expect.stringContaining("MLB is on in this kernel"),
    });
  expect(existsSync(file)).toBe(false);
  expect((await mlb("run", "--dry-run", "--", "touch", file)).code).toBe(0);
  expect(existsSync(file)).toBe(true);
});

test("if MLB is switched on later, placing stops and the command goes on", async () => {
  const file = join(scratchDirectory(), "on");
  kernel.isOn = () => existsSync(file);
  expect(await mlb("run", "--", "sh", "-c", 'touch "$0"; sleep 3; exit 5', file)).toMatchObject({
    code: 5,
    stderr: expect.stringContaining("Stopped placing: MLB is on in this kernel"),
  });
});
