import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cachePath } from "../../../host/cache.js";
import { withScratchDirectory } from "../../../host/files.js";
import { runOrFail } from "../../../host/run.js";
import { WITHOUT_OBJTOOL } from "../../../kernel-patch/build/check.js";
import { extend, NO_OPTIONS } from "../../../kernel-patch/build/config.js";
import { KernelBuild } from "../../../kernel-patch/build/kernel-build.js";
import { NEW_FILES } from "../../../kernel-patch/series/plan.js";
import { objectsOf } from "../../support/compile.js";
import { generate } from "../../support/generate.js";
import { DEBIAN_SERIES, debianTree } from "../../support/kernel-trees.js";

const CONFIG = extend(NO_OPTIONS, "SCHED_MLB SMP PERF_EVENTS DEBUG_FS", "64BIT EXPERT");

/** The members that kbuild would put in the folders' archives. It would build any object that it is asked for by name. */
async function selectedObjects(build: KernelBuild) {
  const folders = ["kernel/sched/", "kernel/events/"];
  let commands = "";
  await build.make(["--dry-run", ...folders], (text) => {
    commands += text;
  });
  return folders.flatMap((folder) => {
    const [, members] = new RegExp(`printf "${folder}%s " ([^|]*)\\|`).exec(commands);
    return members.match(/\S+/g).map((name) => folder + name);
  });
}

async function mlbSymbols(paths: string[], which: string) {
  const names = await runOrFail("nm", [which, "--extern-only", "--just-symbols", ...paths]);
  return names.split("\n").filter((name) => /^\w*mlb\w*$/.test(name));
}

test.each(DEBIAN_SERIES)(
  "after each patch to Linux %s, kbuild selects all the C added so far, and no symbol of MLB's is undefined",
  async (series) => {
    const original = await debianTree(series);
    const { out, patches } = await generate(original);
    // A copy of its own: going back to the first patch would make the cached kernels stale.
    await withScratchDirectory(async (scratch) => {
      const source = join(scratch, "source");
      // patch replaces a file, and never writes through its links.
      await runOrFail("cp", ["--archive", "--link", original, source]);
      const build = new KernelBuild({ source, builds: scratch }, CONFIG, ["ARCH=x86_64", ...WITHOUT_OBJTOOL]);
      const [added, callers] = [[], []];
      for (const name of Object.keys(patches).sort()) {
        await runOrFail("patch", ["-p1", "--fuzz=0", "-i", join(out, name)], { cwd: source });
        const touched = [...patches[name].matchAll(/^\+\+\+ b\/(.*)$/gm)].map(([, path]) => path);
        if (touched.every((path) => /^Documentation\/|mlb_model\/|mlb\.sum$/.test(path))) continue;
        for (const object of objectsOf(touched)) (object.includes("mlb") ? added : callers).push(object);

        if (touched.includes("init/Kconfig")) await build.configure();
        expect(await build.make([...added, ...callers]), name).toBe("");
        const selected = await selectedObjects(build);
        expect(selected.filter((path) => path.includes("mlb")).sort(), name).toEqual([...added].sort());
        const paths = [...added, ...callers].map((object) => join(build.directory, object));
        const defined = await mlbSymbols(paths, "--defined-only");
        expect(defined).toContain("mlb_balance");
        const needed = await mlbSymbols(paths, "--undefined-only");
        expect(
          needed.filter((symbol) => !defined.includes(symbol)),
          name,
        ).toEqual([]);
      }
      expect(added.sort()).toEqual(objectsOf(NEW_FILES).sort());
      expect(callers).toEqual(["kernel/sched/core.o", "kernel/sched/fair.o"]);
    }, cachePath("kernels"));
    expect(readFileSync(join(original, "init/Kconfig"), "latin1")).not.toContain("SCHED_MLB");
  },
);
