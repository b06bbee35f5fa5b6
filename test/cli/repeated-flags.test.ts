import { Writable } from "node:stream";
import { expect, test } from "vitest";
import { Terminal } from "../../cli/common/terminal.js";
import { createProgram, loadCommands } from "../../cli/program.js";
import { mlb } from "../support/cli.js";

const ALL = await loadCommands();

function commands(printed = []) {
  const sink = new Writable({
    write(chunk, _encoding, done) {
      printed.push(`${chunk}`);
      done();
    },
  });
  return createProgram(new Terminal(sink, sink), ALL).commands;
}

/** Each flag that takes a value takes one of these pairs. */
const PAIRS = [
  ["2", "3"],
  ["100", "200"],
  ["1/2", "2/2"],
  ["window=2", "variant=listing"],
  ["a=1", "b=2"],
];

/** What the command would be given and what it warns of, or else the usage error. Nothing is run. */
function parse(name: string, option, ...values: string[]) {
  const warnings = [];
  const command = commands(warnings).find((each) => each.name() === name);
  try {
    command.parseOptions(values.flatMap((value) => [option.long, value]));
    return { value: command.getOptionValue(option.attributeName()), warnings };
  } catch (error) {
    return { error: error.message };
  }
}

const FLAGS = commands().flatMap((command) =>
  command.options
    .filter(({ required, optional }) => required || optional)
    .map((option) => ({ name: command.name(), flag: option.long, option })),
);

test.each(FLAGS)("$name $flag drops no value silently", ({ name, flag, option }) => {
  const pair =
    option.argChoices ?? PAIRS.find((values) => values.every((value) => !parse(name, option, value).error));
  expect(pair, "add two values for this flag to PAIRS").toBeDefined();
  const [first, second] = pair.map((value) => parse(name, option, value).value);
  expect(parse(name, option, pair[0], pair[0])).toEqual({ value: first, warnings: [] });

  const both = parse(name, option, pair[0], pair[1]);
  if (both.warnings.length > 0)
    expect(both).toEqual({ value: second, warnings: [expect.stringContaining(`${flag} is repeated`)] });
  else if (Array.isArray(first)) expect(both.value).toEqual([...first, ...second]);
  else expect([typeof first, both.value]).toEqual(["object", { ...first, ...second }]);
});

test("the last value of a parameter counts, with a warning", async () => {
  const simulate = (...params) =>
    mlb("simulate", "dynamic", "--duration", "40", "--json", ...params.flatMap((one) => ["--param", one]));
  const [once, twice] = [await simulate("window=3"), await simulate("window=2", "window=3")];
  expect(twice).toMatchObject({ code: 0, stdout: once.stdout });
  expect(twice.stderr).toContain(
    "warning: --param is repeated, and '--param window=3' replaces its earlier value",
  );
});

test("a switch may be given twice", async () => {
  expect(await mlb("platforms", "--json", "--json")).toEqual(await mlb("platforms", "--json"));
});
