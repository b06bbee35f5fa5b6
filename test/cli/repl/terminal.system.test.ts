import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { shellQuote } from "../../../model/basics/safe-text.js";
import { MLB_ARGS } from "../../support/cli.js";

/** A tmux server of the test's own, whose shell runs the REPL twice. */
function openTerminal() {
  const home = mkdtempSync(join(tmpdir(), "mlb-tmux-"));
  const tmux = (...args: string[]) =>
    execFileSync("tmux", ["-u", "-f", "/dev/null", "-S", join(home, "socket"), ...args], {
      encoding: "utf8",
    });
  const words = ["env", `XDG_STATE_HOME=${home}`, process.execPath, ...MLB_ARGS, "repl"];
  const command = words.map(shellQuote).join(" ");
  tmux(
    "new-session",
    "-d",
    "-x",
    "110",
    "-y",
    "200",
    "sh",
    "-c",
    `trap : INT; ${command}; echo "exit $?"; ${command}`,
  );
  onTestFinished(() => {
    tmux("kill-server");
    rmSync(home, { recursive: true, force: true });
  });
  return {
    keys: (...keys: string[]) => tmux("send-keys", ...keys),
    screen: () => tmux("capture-pane", "-p"),
    shows: (pattern: RegExp) =>
      expect.poll(() => tmux("capture-pane", "-p").trimEnd(), { timeout: 60_000 }).toMatch(pattern),
  };
}

it("completes, draws, survives mistakes and Ctrl-C, and remembers its history", async () => {
  const { keys, screen, shows } = openTerminal();
  await shows(/type help\(\).*\nmlb>$/);

  keys('scenario("dyn', "Tab");
  await shows(/mlb> scenario\("dynamic$/);
  // Typed ahead: the second line must wait for the first, which reads asynchronously.
  keys('")', "Enter", "run(200)", "Enter");
  await shows(/seed 1: step \d+, 20[0-3][.\d]* s\n[\s\S]*CPU \d {2}intensive {2}│ {2}[▇█] l[\s\S]*mlb>$/);
  const [, position] = /step (\d+), [.\d]+ s\n/.exec(screen());

  keys("wh", "Tab");
  await shows(/mlb> why$/);
  keys("(", "Enter");
  await shows(/mlb> why\(\n(\.\.\.|\|)$/);
  keys(")", "Enter");
  await shows(/tasks +16 of 16 [\s\S]*mlb>$/);

  keys('kill("nobody")', "Enter");
  await shows(/\nno live task has the pid or name "nobody"; see show\(\)\nmlb>$/);
  keys('void setTimeout(() => { throw Error("la" + "te") })', "Enter");
  await shows(/Error: late/);

  keys('console.log("be" + "gun"); step(90000)', "Enter");
  await shows(/begun$/);
  keys("C-c");
  await shows(/interrupted[^\n]*\nmlb>$/);
  keys("show().position * 1001", "Enter");
  await shows(new RegExp(`\\n${position * 1001}\\nmlb>$`));

  keys("C-d");
  await shows(/exit 0\n.*\nmlb>$/);
  keys("Up");
  await shows(/mlb> show\(\)\.position \* 1001$/);
});
