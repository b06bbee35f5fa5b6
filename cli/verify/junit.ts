import { printableLines } from "../../model/basics/safe-text.js";
import type { VerifyResult } from "../../verify/differential/comparison/result.js";
import { describeFinding, describeSource } from "./report.js";

interface TestCase {
  readonly name: string;
  readonly seconds: number;
  readonly problem?: { readonly tag: "failure" | "error"; readonly message: string; readonly text: string };
  readonly output?: string;
}

/** XML has no way to write a control character, a lone surrogate, U+FFFE or U+FFFF. */
function escaped(text: string): string {
  return printableLines(text)
    .replace(/[\p{Cs}\ufffe\uffff]/gu, "\ufffd")
    .replace(/[<>&"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function testCases({ sources, finding, vetoes, reason }: VerifyResult, command: string): TestCase[] {
  const failure = finding && {
    tag: "failure" as const,
    message: finding.message,
    text: describeFinding(finding, command),
  };
  const cases: TestCase[] = [];
  if (vetoes > 0 || finding?.move)
    cases.push({ name: "veto", seconds: 0, problem: finding?.move && failure });
  for (const source of sources) {
    if (source.result === "inconclusive") continue;
    const problem = source.result === "identical" ? undefined : failure;
    cases.push({ name: source.name, seconds: source.seconds, problem, output: describeSource(source) });
  }
  if (reason === undefined) return cases;
  const problem = { tag: "error" as const, message: reason.split("\n")[0], text: reason };
  return [...cases, { name: "inconclusive", seconds: 0, problem }];
}

/** One test case for the veto, and one for each source that was reached. */
export function junitXml(result: VerifyResult, command: string): string {
  const cases = testCases(result, command);
  const count = (tag: string): number => cases.filter(({ problem }) => problem?.tag === tag).length;
  const totals = `tests="${cases.length}" failures="${count("failure")}" errors="${count("error")}"`;
  const attributes = `name="mlb verify" ${totals} time="${result.seconds}"`;
  const body = cases.flatMap(({ name, seconds, problem, output }) => [
    `    <testcase classname="mlb.verify.${result.backend}" name="${escaped(name)}" time="${seconds}">`,
    problem &&
      `      <${problem.tag} message="${escaped(problem.message)}">${escaped(problem.text)}</${problem.tag}>`,
    output && `      <system-out>${escaped(output)}</system-out>`,
    "    </testcase>",
  ]);
  const head = [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites ${attributes}>`,
    `  <testsuite ${attributes}>`,
  ];
  return [...head, ...body.filter(Boolean), "  </testsuite>", "</testsuites>\n"].join("\n");
}
