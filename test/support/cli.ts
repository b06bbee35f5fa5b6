import { Writable } from "node:stream";
import { fileURLToPath } from "node:url";
import { Terminal } from "../../cli/common/terminal.js";
import { runProgram } from "../../cli/program.js";

/** Runs mlb in this process. */
export async function mlb(...args: string[]) {
  const output = { stdout: "", stderr: "" };
  const into = (stream: "stdout" | "stderr") =>
    new Writable({
      write(chunk, _encoding, done) {
        output[stream] += chunk;
        done();
      },
    });
  const code = await runProgram(args, new Terminal(into("stdout"), into("stderr")));
  return { code, ...output };
}

/** The arguments to `process.execPath` that run mlb from source, for tests that need a real process. */
export const MLB_ARGS = [
  "--import",
  new URL("../../node_modules/tsx/dist/loader.mjs", import.meta.url).href,
  fileURLToPath(new URL("../../cli/main.ts", import.meta.url)),
];
