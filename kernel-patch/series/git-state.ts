import { statSync } from "node:fs";
import { findTool, run } from "../../host/run.js";
import type { TreeChange } from "./tree-change.js";

/** Empty for a tarball. */
export interface GitState {
  /** The tree's, within its repository. */
  readonly folder?: string;
  /** The commit that the change applies to. */
  readonly head?: string;
  /** Why git am would fail there, in place of the others. */
  readonly obstacle?: string;
}

export async function gitStateOf(tree: string, { files }: TreeChange): Promise<GitState> {
  if (statSync(tree).isFile()) return {};
  if (findTool("git") === undefined) return { obstacle: "git is not installed" };
  // The tree is only read: git must not refresh its index, or start a monitor for it.
  const git = (...args: string[]): ReturnType<typeof run> =>
    run("git", ["--no-optional-locks", "--literal-pathspecs", "-c", "core.fsmonitor=false", ...args], {
      cwd: tree,
    });
  if ((await git("ls-files", "--error-unmatch", "kernel/sched/fair.c")).code !== 0) {
    return { obstacle: "git does not track this tree" };
  }
  const unclean = await git(
    "status",
    "--porcelain",
    "--untracked-files=all",
    "--ignored",
    "--",
    ...files.keys(),
  );
  if (unclean.stdout !== "" || (await git("diff", "--cached", "--quiet", "--no-relative")).code !== 0) {
    return { obstacle: "the tree has uncommitted changes" };
  }
  return {
    folder: (await git("rev-parse", "--show-prefix")).stdout.replace(/\/?\n$/, ""),
    head: (await git("rev-parse", "HEAD")).stdout.trim(),
  };
}
