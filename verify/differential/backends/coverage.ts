import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { readText } from "../../../host/files.js";
import { runOrFail } from "../../../host/run.js";
import { checkLinesOf } from "../../../kernel-patch/translator/checks/in-source.js";
import { placesOfLines } from "../../../kernel-patch/translator/parts.js";
import { type Backend, CORE_SOURCE, type Subject } from "./backend.js";
import { hostProcess } from "./native.js";
import { buildNative, COVERED, PROGRAM } from "./native-build.js";

/** A line of the core that never ran, or that has a branch never taken. */
export interface CoverageGap {
  /** `mlb_core.c`, or one of the parts that it includes. */
  readonly file: string;
  readonly line: number;
  readonly kind: "line" | "branch";
  readonly text: string;
}

export interface CodeCoverage {
  readonly lines: { readonly covered: number; readonly total: number };
  readonly branches: { readonly covered: number; readonly total: number };
  readonly gaps: readonly CoverageGap[];
}

export interface CoveredBackend extends Backend {
  /** What the harnesses that have quit covered. */
  coverage(): Promise<CodeCoverage>;
}

interface Counted {
  readonly count: number;
}

type GcovLine = Counted & { readonly line_number: number; readonly branches: readonly Counted[] };

function share(items: readonly Counted[]): CodeCoverage["lines"] {
  return { covered: items.filter(({ count }) => count > 0).length, total: items.length };
}

async function readCoverage(build: string, scratch: string): Promise<CodeCoverage> {
  const notes = `${PROGRAM}-${CORE_SOURCE.replace(/c$/, "gcno")}`;
  copyFileSync(join(build, notes), join(scratch, notes));
  const report = await runOrFail("gcov", ["--json-format", "--stdout", "--branch-probabilities", notes], {
    cwd: scratch,
  });
  const { files } = JSON.parse(report) as { files: { file: string; lines: GcovLine[] }[] };
  const text = readText(join(build, CORE_SOURCE));
  // Coverage comes only with a run in which nothing failed, so the checks would all be gaps.
  const checks = checkLinesOf(text);
  const counts = new Map(
    files.flatMap(({ file, lines }) => lines.map((each) => [`${file}:${each.line_number}`, each])),
  );
  const source = text.split("\n");
  const lines = placesOfLines(text, CORE_SOURCE).flatMap(({ file, line }, index) => {
    const counted = counts.get(`${file}:${line}`);
    return counted && !checks.has(index + 1) ? [{ ...counted, file, line, text: source[index].trim() }] : [];
  });
  const gaps = lines
    .filter((line) => [line, ...line.branches].some(({ count }) => count === 0))
    .map(
      ({ count, file, line, text }): CoverageGap => ({
        file,
        line,
        kind: count === 0 ? "line" : "branch",
        text,
      }),
    );
  return {
    lines: share(lines),
    branches: share(lines.flatMap(({ branches }) => branches)),
    gaps,
  };
}

/** The native back end with gcov in place of the sanitizers. The counts go to `scratch`. */
export async function coveredBackend(subject: Subject, scratch: string): Promise<CoveredBackend> {
  const build = await buildNative(subject, COVERED);
  const env = { GCOV_PREFIX: scratch, GCOV_PREFIX_STRIP: "1000" };
  return {
    ...hostProcess(build, "a host process under gcov, without sanitizers", env),
    coverage: () => readCoverage(build, scratch),
  };
}
