import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect } from "vitest";
import { runScript } from "../../../../kernel-patch/model-copy/run-script.js";
import type { Diagnostic } from "../../../../kernel-patch/translator/diagnostics.js";
import { Watch } from "../../../../model/balancer/watch.js";
import { ModelFailure } from "../../../../model/basics/errors.js";
import { Driver, FAILED, flatten, LINE_OF } from "./driver.js";
import { BUDGET, type Files, inDirectory, load, orRefusal, SHIM, translateFiles } from "./sources.js";

const HERE = fileURLToPath(new URL(".", import.meta.url));

export interface Toolchain {
  readonly compile: readonly string[];
  /** The command that runs the program, whose file is its last argument. */
  readonly emulator?: readonly string[];
}

const SANITISED = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all", join(HERE, "hosted.c")];
export const GCC: Toolchain = { compile: ["gcc", "-O0", ...SANITISED] };
export const GCC_OPTIMISED: Toolchain = { compile: ["gcc", "-O2", join(HERE, "hosted.c")] };
/**
 * Linked without libgcc and kept from the FPU, as a kernel is, so a native 64-bit division or a float
 * fails to build. It boots on a bare emulated PC, which needs no 32-bit library on the host.
 */
export const I386: Toolchain = {
  compile: [
    ..."gcc -m32 -O1 -mgeneral-regs-only -ffreestanding -nostdlib -static -fno-pie".split(" "),
    "-fno-stack-protector",
    ..."-fsanitize=undefined -fsanitize-undefined-trap-on-error -Wl,--build-id=none".split(" "),
    `-T${join(HERE, "bare/i386.ld")}`,
    `-I${join(HERE, "bare")}`,
    join(HERE, "bare/i386.c"),
  ],
  emulator: "qemu-system-i386 -nodefaults -nic none -display none -no-reboot -debugcon stdio -kernel".split(
    " ",
  ),
};

export interface Trial {
  readonly files: Files;
  /** The argument lists for each entry point. They are copied before each call. */
  readonly calls: Record<string, readonly (readonly unknown[])[]>;
  readonly budget?: number;
}

export interface Outcome {
  readonly refusals: readonly Diagnostic[];
  readonly source: string;
  /** A line for each call: what it spent, its result, and the structs and spans passed; or where it failed. */
  readonly javascript: readonly string[];
  readonly c: readonly string[];
  readonly failures: readonly string[];
}

export function run(command: readonly string[], cwd: string): string {
  const { status, stdout, stderr, error } = spawnSync(command[0], command.slice(1), {
    cwd,
    encoding: "utf8",
    env: { ...process.env, ASAN_OPTIONS: "detect_leaks=0" },
    maxBuffer: 2 ** 28,
    timeout: 300_000,
  });
  if (status !== 0)
    throw new Error(`${command[0]} failed: ${error?.message ?? ""}${stderr}${stdout?.slice(-2000)}`);
  return stdout;
}

function runJavaScript(
  { files, calls, budget = BUDGET }: Trial,
  prefix: string,
): Omit<Outcome, "c"> & { cFiles: Files } {
  const translation = orRefusal(() => translateFiles(files, prefix, budget));
  if (Array.isArray(translation))
    return { refusals: translation, source: "", javascript: [], failures: [], cFiles: {} };
  const { layout, source, header, script } = translation;
  const watch = new Watch();
  const [watched, plain] = [runScript(script, watch), load(files)];
  const driver = new Driver(layout, prefix, budget);
  const javascript: string[] = [];
  const failures: string[] = [];
  for (const entry of layout.functions) {
    const resultsOf = (exports: object, args: readonly unknown[]) => [
      ...flatten(layout, entry.returns, exports[entry.name](...args)),
      ...entry.parameters.flatMap(({ type }, index) =>
        type.kind === "struct" || type.kind === "span" ? flatten(layout, type, args[index]) : [],
      ),
    ];
    for (const args of calls[entry.name]) {
      driver.add(entry, structuredClone(args));
      watch.begin(budget);
      try {
        const results = resultsOf(watched, structuredClone(args));
        expect(results, `the watch changes what this does:\n${files["index.ts"]}`).toEqual(
          resultsOf(plain, structuredClone(args)),
        );
        javascript.push([watch.spent, ...results].join(" "));
      } catch (error) {
        // Any other error is one that the translator took for impossible.
        if (!(error instanceof ModelFailure)) throw new Error(`${error.stack}\n${files["index.ts"]}`);
        javascript.push(`${FAILED} ${error.place.split(":")[1]}`);
        failures.push(error.message);
      }
    }
  }
  const cFiles = { [`${prefix}.c`]: source, [`${prefix}.h`]: header, [`${prefix}.driver.c`]: driver.text };
  return { refusals: [], source, javascript, failures, cFiles };
}

/** Runs each trial as JavaScript, and all of them as one C program. */
export function runBothSides(trials: readonly Trial[], toolchain: Toolchain = GCC): Outcome[] {
  const halves = trials.map((trial, index) => runJavaScript(trial, `t${index}`));
  const accepted = halves.flatMap(({ refusals }, index) => (refusals.length === 0 ? [`t${index}`] : []));
  const main = [
    "void put(long long value); void end_line(void);",
    LINE_OF,
    ...accepted.map((prefix) => `#include "${prefix}.driver.c"`),
    `void drive(void) { ${accepted.map((prefix) => `${prefix}_drive();`).join(" ")} }`,
  ].join("\n");
  const output = inDirectory(
    Object.assign({ "main.c": main }, ...halves.map(({ cFiles }) => cFiles)),
    (directory) => {
      // A wrong `const` or a mix of types in min() is a fault, though C only warns of it.
      const strict = [
        "-Werror",
        "-Wno-overflow",
        "-Wno-stringop-overflow",
        "-Wno-div-by-zero",
        "-Wno-shift-count-overflow",
        "-Wno-shift-count-negative",
        "-Wno-switch-outside-range",
      ];
      run([...toolchain.compile, ...strict, `-I${SHIM}`, "main.c", "-o", "main"], directory);
      return run([...(toolchain.emulator ?? []), "./main"], directory);
    },
  );
  const lines = output.split("\n").map((line) => line.trim());
  return halves.map(({ cFiles: _, ...half }) => ({ ...half, c: lines.splice(0, half.javascript.length) }));
}
