import { Writable } from "node:stream";
import { Terminal } from "../../cli/common/terminal.js";
import { Session } from "../../cli/repl/session.js";
import { Explorer, emptyMachine } from "../../explore/explorer.js";
import { resolvePlatform } from "../../formats/platform/resolve.js";
import { loadModel } from "../../kernel-patch/model-copy/load.js";

/** Runs a script in a REPL in this process. A generator can act between two lines. */
export async function repl(script: string | Iterable<string>) {
  const output = { stdout: "", stderr: "" };
  const [stdout, stderr] = (["stdout", "stderr"] as const).map(
    (stream) =>
      new Writable({
        write(chunk, _encoding, done) {
          output[stream] += chunk;
          done();
        },
      }),
  );
  const terminal = new Terminal(stdout, stderr);
  const explorer = new Explorer(await loadModel(), emptyMachine(await resolvePlatform("e5-2690")));
  await new Session(explorer, { text: typeof script === "string" ? [script] : script }, terminal).run();
  return { code: terminal.exitCode, ...output, last: output.stdout.trimEnd().split("\n").at(-1) };
}
