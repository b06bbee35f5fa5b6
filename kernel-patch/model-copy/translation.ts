import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { cachedDirectory } from "../../host/cache.js";
import { readText } from "../../host/files.js";
import { CODE_ROOT, packageFile } from "../../host/package-files.js";
import { STEP_BUDGET, VETO_BUDGET } from "../../model/balancer/budget.js";
import { InputError } from "../../model/basics/errors.js";
import type { Allowance } from "../translator/checks/work.js";
import type { Layout, Translation } from "../translator/layout.js";
import type { TranslateOptions } from "../translator/translate.js";
import { withCachedCompiler } from "./compiler-cache.js";
import { INTERFACE, LATER_NAMES, PREFIX } from "./contract.js";
import { readSources, SHIPPED_CORE } from "./sources.js";

/** The translator's own code is an input too: a new release must not reuse an old one's C. */
function translatorCode(): string[] {
  const directory = join(CODE_ROOT, "kernel-patch", "translator");
  const names = readdirSync(directory, { recursive: true, encoding: "utf8" }).filter((name) =>
    /\.[jt]s$/.test(name),
  );
  return [
    packageFile("package.json"),
    join(SHIPPED_CORE, "subset.ts"),
    join(SHIPPED_CORE, "policy.ts"),
    ...names.sort().map((name) => join(directory, name)),
  ].map((path) => readText(path));
}

export function optionsFor(directory: string): TranslateOptions {
  const allowanceOf = (entry: string): Allowance => (entry === "vetoesMove" ? VETO_BUDGET : STEP_BUDGET);
  return {
    directory,
    prefix: PREFIX,
    baseName: "mlb_core",
    fixed: INTERFACE,
    yielding: LATER_NAMES,
    allowanceOf,
    alwaysWatched: ["balance"],
  };
}

/** The types of a model whose code does not translate. Nothing if they do not either. */
export async function outlineModel(directory: string): Promise<Layout | undefined> {
  const { outline } = await import("../translator/translate.js");
  try {
    return outline(optionsFor(directory));
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** `mlb_core.c` and `mlb_core.h` for a model's folder. Cached, since loading the compiler takes a second. */
export async function translateModel(directory: string, entryFile?: string): Promise<Translation> {
  const inputs = [
    ...[...readSources(directory)].flat(),
    ...translatorCode(),
    JSON.stringify([STEP_BUDGET, VETO_BUDGET, INTERFACE, LATER_NAMES, entryFile]),
  ];
  const entry = await cachedDirectory("translations", inputs, (draft) =>
    withCachedCompiler(async () => {
      const { translate } = await import("../translator/translate.js");
      const translation = translate({ ...optionsFor(directory), entryFile });
      writeFileSync(join(draft, "translation.json"), JSON.stringify(translation));
    }),
  );
  return JSON.parse(readText(join(entry, "translation.json"))) as Translation;
}
