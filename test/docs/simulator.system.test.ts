// The pages about the simulator, held to what the commands do.
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, it } from "vitest";
import { shellQuote } from "../../model/basics/safe-text.js";
import { MLB_ARGS, mlb } from "../support/cli.js";
import { scratchDirectory, scratchFile } from "../support/scratch.js";

const page = (name: string) => readFileSync(new URL(`../../docs/${name}.md`, import.meta.url), "utf8");
const blocks = (text: string, language: string) =>
  [...text.matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, "gms"))].map(([, body]) => body);

/** Each `$` command, with the `mlb>` lines that are typed into it and the output that the page shows. */
function commandsOf(text: string) {
  return blocks(text, "console")
    .flatMap((block) => block.split(/^\$ /m).slice(1))
    .map((part) => {
      const [command, ...lines] = part.trimEnd().split("\n");
      const typed = lines.filter((line) => line.startsWith("mlb> "));
      const shown = lines.filter((line) => !typed.includes(line));
      return { command, input: typed.map((line) => line.slice("mlb> ".length)).join("\n"), shown };
    });
}

/** `…` stands for any lines, or for the rest of one. */
function patternOf(shown: string[]) {
  const literal = (line: string) => line.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replaceAll("…", ".*");
  const lines = shown.filter((line, at) => line !== "…" || shown[at - 1] !== "…");
  return new RegExp(
    `^${lines.map((line) => (line === "…" ? "(?:.*\\n)*?" : `${literal(line)}\\n`)).join("")}$`,
  );
}

it("the tutorial's commands print what it shows", () => {
  const [cwd, bin] = [scratchDirectory(), scratchDirectory()];
  const launcher = `#!/bin/sh\nexec ${[process.execPath, ...MLB_ARGS].map(shellQuote).join(" ")} "$@"\n`;
  writeFileSync(join(bin, "mlb"), launcher, { mode: 0o755 });
  const env = { ...process.env, PATH: `${bin}${delimiter}${process.env.PATH}` };
  const commands = commandsOf(page("tutorial"));
  const [policy] = blocks(page("tutorial"), "ts");
  expect(policy.trimEnd().split("\n").length).toBeLessThanOrEqual(35);
  expect(commands.map(({ command }) => command.split(" ", 2).join(" "))).toEqual(
    expect.arrayContaining([
      "mlb repl",
      "mlb init",
      "mlb compare",
      "mlb check",
      "mlb verify",
      "mlb generate",
    ]),
  );
  for (const { command, input, shown } of commands) {
    const { status, stdout, stderr } = spawnSync("sh", ["-c", command], {
      cwd,
      env,
      input,
      encoding: "utf8",
    });
    expect(status, `${command}\n${stderr}`).toBe(0);
    expect(stdout, command).toMatch(patternOf(shown));
    if (command.startsWith("mlb init")) writeFileSync(join(cwd, "di", "index.ts"), policy);
  }
});

it("the table of claims has the verdicts that mlb experiments prints", () => {
  // In a process of its own, since the test runner's modules make the simulator's inner loop slow.
  const { status, stdout } = spawnSync(process.execPath, [...MLB_ARGS, "experiments", "--markdown"], {
    encoding: "utf8",
  });
  expect(status).toBe(0);
  // The page's remarks rest on these figures, so reread it when they change.
  expect(stdout).toBe(readFileSync(new URL("experiments-markdown.txt", import.meta.url), "utf8"));
  const rows = [...stdout.matchAll(/^\| `.*?` \| (.*?) \| \*\*(\w+)\*\*.* \| \*\*(\w+)\*\*/gm)].map(
    ([, claim, paper, latency]) => `| ${claim} | ${paper} | ${latency} |\n`,
  );
  expect(page("experiments")).toContain(`| --- |\n${rows.join("")}\n`);
});

it("the example of a scenario file runs", async () => {
  const { stdout } = await mlb(
    "simulate",
    scratchFile("s.json", blocks(page("simulator"), "json")[0]),
    "--json",
  );
  expect(JSON.parse(stdout)).toMatchObject({ seconds: 300, tasks: { length: 9 } });
});
