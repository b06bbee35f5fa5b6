import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { findTool } from "../../host/run.js";
import { mlb } from "../support/cli.js";
import { scratchDirectory } from "../support/scratch.js";

afterEach(() => vi.unstubAllEnvs());

test("doctor names what is missing, and the command that installs just that", async () => {
  const path = scratchDirectory();
  symlinkSync(findTool("tar"), join(path, "tar"));
  vi.stubEnv("PATH", path);
  const { code, stdout } = await mlb("doctor");
  expect(code).toBe(3);
  expect(stdout).toMatch(/^found +tar /m);
  expect(stdout).toMatch(/^MISSING +qemu-system-x86_64 +for verify, live$/m);
  expect(JSON.parse((await mlb("doctor", "--json")).stdout).remedy).toMatch(
    /apt-get install xz-utils .*qemu-system-x86 /,
  );
});
