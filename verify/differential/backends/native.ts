import { join } from "node:path";
import { start, stop } from "../../../host/run.js";
import type { Backend, Subject } from "./backend.js";
import { Harness, type Runner } from "./harness.js";
import { buildNative, PROGRAM, SANITIZED } from "./native-build.js";

const START_SECONDS = 60;
const KEPT_CHARACTERS = 16 * 1024;
const REPORT_LINES = 12;

/** A sanitizer says what matters first, and goes on to a map of memory. */
function summarise(output: string): string {
  const lines = output.split(/^Shadow bytes/m)[0].split("\n");
  return lines
    .filter((line) => !/^(=*|AddressSanitizer:DEADLYSIGNAL)$/.test(line))
    .slice(0, REPORT_LINES)
    .join("\n");
}

function launch(program: string, channel: number, env: NodeJS.ProcessEnv): Runner {
  const child = start(program, [], { stdio: ["ignore", "ignore", "pipe", channel], env });
  let output = "";
  const keep = (text: string): void => {
    if (output.length < KEPT_CHARACTERS) output += text;
  };
  child.stderr?.setEncoding("utf8").on("data", keep);
  child.once("error", (error) => keep(error.message));
  const exited = new Promise((done) => child.once("close", done));
  let stopped = false;
  return {
    pid: child.pid,
    exited,
    stop() {
      stopped ||= child.exitCode === null && child.signalCode === null;
      void stop(child);
      return exited;
    },
    wasKilled: () => /^SIG(KILL|TERM|INT|HUP)$/.test(child.signalCode ?? ""),
    lastWords: () =>
      summarise(output) ||
      (stopped ? "" : `it ended with ${child.signalCode ?? `exit code ${child.exitCode}`}`),
  };
}

/** Runs a program from `buildNative`. It gets no environment but `env`, so that runs repeat. */
export function hostProcess(directory: string, description: string, env: NodeJS.ProcessEnv): Backend {
  return {
    name: "native",
    description,
    hangMs: 2000,
    slowdown: 50,
    start: () =>
      Harness.start("the native process", START_SECONDS, async ({ descriptor }) =>
        launch(join(directory, PROGRAM), descriptor, env),
      ),
  };
}

export async function nativeBackend(subject: Subject): Promise<Backend> {
  return hostProcess(await buildNative(subject, SANITIZED), "a host process under ASan and UBSan", {
    ASAN_OPTIONS: "detect_leaks=0",
  });
}
