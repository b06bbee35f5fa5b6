import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { shellQuote } from "../../model/basics/safe-text.js";
import { MLB_ARGS, mlb } from "./cli.js";
import { scratchDirectory } from "./scratch.js";
import { contentsUnder } from "./toy-tree.js";

const IDENTITY = {
  GIT_AUTHOR_NAME: "mlb",
  GIT_AUTHOR_EMAIL: "mlb@test.invalid",
  GIT_COMMITTER_NAME: "mlb",
  GIT_COMMITTER_EMAIL: "mlb@test.invalid",
};

function runIn(cwd: string, command: string, args: string[]) {
  return execFileSync(command, args, {
    cwd,
    env: { ...process.env, ...IDENTITY },
    encoding: "utf8",
    stdio: "pipe",
  });
}

/** `mlb generate`, into a new folder. */
export async function generate(kernel: string, ...flags: string[]) {
  const out = join(scratchDirectory(), "patches");
  const result = await mlb("generate", "--kernel", kernel, "--out", out, ...flags);
  return { ...result, out, patches: existsSync(out) ? contentsUnder(out) : undefined };
}

/** The tree, after a `mlb generate --apply` that must succeed. */
export async function applied(tree: string, ...flags: string[]) {
  const { code, stderr } = await generate(tree, "--apply", ...flags);
  expect(code, stderr).toBe(0);
  return tree;
}

/** The message of a `mlb generate --apply` that must be refused, and write nothing. */
export async function refusal(tree: string, ...flags: string[]) {
  const before = contentsUnder(tree);
  const result = await generate(tree, "--apply", ...flags);
  expect(result).toMatchObject({ code: 2, patches: undefined });
  expect(contentsUnder(tree)).toEqual(before);
  return result.stderr;
}

/** Commits a folder to a new repository, and gives its `git`. */
export function repository(root: string) {
  const git = (...args: string[]) => runIn(root, "git", args);
  git("init", "-q");
  git("add", ".");
  git("commit", "-qm", "Before");
  return git;
}

/** Pastes the command that mlb printed last into a shell, and returns it. */
export function runPrinted({ stderr }: { stderr: string }, cwd: string) {
  const [, command] = /run: (.*)\n$/.exec(stderr);
  const launcher = [process.execPath, ...MLB_ARGS].map(shellQuote).join(" ");
  runIn(cwd, "sh", ["-ec", `mlb() { ${launcher} "$@"; }; ${command}`]);
  return command;
}
