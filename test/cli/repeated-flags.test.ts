import { Writable } from "node:stream";
import { expect, test } from "vitest";
import { createProgram } from "../../cli/program.js";
import { Terminal } from "../../cli/terminal.js";
import { mlb } from "../support/cli.js";

const nowhere = () => new Writable({ write: (_chunk, _encoding, done) => done() });
const commands = () => createProgram(new Terminal(nowhere(), nowhere())).commands;

/** Each flag that takes a value takes one of these pairs. */
const PAIRS = [
  ["2", "3"],
  ["100", "200"],
  ["1/2", "2/2"],
  ["window=2", "variant=listing"],
];

/** What the command would be given, or else the usage error. Nothing is run. */
function parse(name: string, option, ...values: string[]) {
  const command = commands().find((each) => each.name() === name);
  try {
    command.parseOptions(values.flatMap((value) => [option.long, value]));
    return { value: command.getOptionValue(option.attributeName()) };
  } catch (error) {
    return { error: error.message };
  }
}

const FLAGS = commands().flatMap((command) =>
  command.options
    .filter(({ required, optional }) => required || optional)
    .map((option) => ({ name: command.name(), flag: option.long, option })),
);

test.each(FLAGS)("$name $flag drops no value", ({ name, flag, option }) => {
  const pair =
    option.argChoices ?? PAIRS.find((values) => values.every((value) => !parse(name, option, value).error));
  expect(pair, "add two values for this flag to PAIRS").toBeDefined();
  const [first, second] = pair.map((value) => parse(name, option, value).value);
  expect(parse(name, option, pair[0], pair[0])).toEqual({ value: first });

  const both = parse(name, option, pair[0], pair[1]);
  if (both.error !== undefined) expect(both.error).toMatch(new RegExp(`'${flag} .*' is repeated`));
  else if (Array.isArray(first)) expect(both.value).toEqual([...first, ...second]);
  else expect([typeof first, both.value]).toEqual(["object", { ...first, ...second }]);
});

test.each([
  ["metrics", "--window", "20", "--window=3"],
  ["simulate", "--param", "window=2", "--param", "variant=listing", "--param", "window=3"],
])("%s: a value that would be lost is bad usage", async (...args) => {
  expect(await mlb(...args)).toMatchObject({
    code: 2,
    stdout: "",
    stderr: expect.stringContaining("is repeated"),
  });
});

test("a switch may be given twice", async () => {
  expect(await mlb("platforms", "--json", "--json")).toEqual(await mlb("platforms", "--json"));
});
