import { cpSync, existsSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { packageFile } from "../../host/package-files.js";
import { run, runOrFail } from "../../host/run.js";
import { debianTree } from "../support/kernel-trees.js";
import { scratchDirectory } from "../support/scratch.js";

/** The project's files as they stand, without anything built or installed. */
async function freshCheckout() {
  const checkout = scratchDirectory();
  const listed = await runOrFail("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], {
    cwd: packageFile(),
  });
  for (const path of listed.split("\0").filter((name) => name && existsSync(packageFile(name)))) {
    cpSync(packageFile(path), join(checkout, path));
  }
  return checkout;
}

async function packed() {
  const checkout = await freshCheckout();
  symlinkSync(packageFile("node_modules"), join(checkout, "node_modules"));
  await runOrFail("npm", ["pack", "--silent"], { cwd: checkout });
  return join(
    checkout,
    readdirSync(checkout).find((name) => name.endsWith(".tgz")),
  );
}

async function gitUrl() {
  const cwd = await freshCheckout();
  await runOrFail("git", ["init", "-q"], { cwd });
  await runOrFail("git", ["add", "."], { cwd });
  await runOrFail(
    "git",
    ["-c", "user.name=mlb", "-c", "user.email=mlb@test.invalid", "commit", "-qm", "All"],
    { cwd },
  );
  return `git+${pathToFileURL(cwd)}`;
}

test.each([
  ["npm pack", packed],
  ["a git URL", gitUrl],
])("installed from %s, mlb generates, verifies, checks, runs and is a library", async (_, source) => {
  const cwd = scratchDirectory();
  writeFileSync(join(cwd, "package.json"), "{}");
  await runOrFail("npm", ["install", "--prefer-offline", "--no-audit", "--no-fund", await source()], { cwd });
  const installed = (...args) => runOrFail(join(cwd, "node_modules/.bin/mlb"), args, { cwd });

  await installed("init", "model");
  await installed("generate", "--kernel", await debianTree("6.1"), "--out", "patches", "--model", "model");
  expect(readdirSync(join(cwd, "patches"))).toHaveLength(6);
  expect(JSON.parse(await installed("verify", "--json"))).toMatchObject({
    result: "identical",
    backend: "module",
  });
  // A worker that cannot start is told of on standard error.
  const shared = await run(
    join(cwd, "node_modules/.bin/mlb"),
    ["verify", "--backend", "native", "--jobs", "2"],
    { cwd },
  );
  expect(shared).toMatchObject({ code: 0, stderr: "" });

  expect(await installed("check", "--model", "model")).toMatch(
    /^safe: +yes .*\nidentical: yes .*\nbetter: +no - no decision changed in 25 scenarios.*\n$/,
  );

  // It compiles its helpers, and loads the decoder.
  expect(JSON.parse(await installed("doctor", "--source", "estimate", "--json")).estimate.result).toBe(
    "passed",
  );
  expect(
    await installed(
      "run",
      "--model",
      "model",
      "--trace",
      "run.jsonl",
      "--",
      "sh",
      "-c",
      "sleep 1; echo done",
    ),
  ).toBe("done\n");
  expect(await installed("replay", "run.jsonl")).toContain("too-little-traffic");

  const program = `
    import { contentionLevel } from "mlb";
    import { generateSeries } from "mlb/kernel-patch";
    import { runLive, verifyTraces } from "mlb/verify";
    console.log(contentionLevel(1, 4), ...[generateSeries, runLive, verifyTraces].map((value) => typeof value));`;
  const printed = await runOrFail(process.execPath, ["--input-type=module"], { cwd, input: program });
  expect(printed).toBe("250000 function function function\n");
});
