import type { Command } from "commander";
import { resolvePlatform } from "../../formats/platform/resolve.js";
import { decodeFile } from "../../host/input/decode.js";
import { DEFAULT_PLATFORM } from "../../model/contention/platforms.js";
import { openModel } from "../common/model.js";
import { modelOption, platformOption } from "../common/options.js";
import type { Terminal } from "../common/terminal.js";
import type { Keyboard } from "../repl/session.js";

interface ReplFlags {
  readonly platform?: string;
  readonly model?: string;
}

function keyboardOf({ stdout }: Terminal): Keyboard {
  const { stdin } = process;
  if (!stdin.isTTY) return { text: decodeFile("-") };
  return {
    text: stdin.setEncoding("utf8"),
    setRawMode: stdout.isTTY ? (raw) => stdin.setRawMode(raw) : undefined,
  };
}

async function repl(flags: ReplFlags, terminal: Terminal): Promise<void> {
  const { Explorer, emptyMachine } = await import("../../explore/explorer.js");
  const { Session } = await import("../repl/session.js");
  const machine = emptyMachine(await resolvePlatform(flags.platform ?? DEFAULT_PLATFORM));
  const explorer = new Explorer(await openModel(flags.model, terminal), machine);
  await new Session(explorer, keyboardOf(terminal), terminal).run();
}

export function addRepl(program: Command, terminal: Terminal): void {
  program
    .command("repl")
    .description("explore the model, at a prompt or from a script on standard input")
    .addOption(platformOption(`the machine to start with (default: ${DEFAULT_PLATFORM})`))
    .addOption(modelOption())
    .action((flags: ReplFlags) => repl(flags, terminal));
}
