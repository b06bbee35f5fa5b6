import type { Answer, Answers, Question } from "../../explore/check/answers.js";
import { EXIT } from "../common/terminal.js";

const LABEL_WIDTH = "identical: ".length;

/** One line, with any detail indented under it. */
export function describeAnswer(question: Question, { answer, reason, command }: Answer): string {
  const text = `${answer} - ${reason}${command === undefined ? "" : `\nfor more: ${command}`}`;
  return `${question}:`.padEnd(LABEL_WIDTH) + text.replaceAll("\n", `\n${" ".repeat(LABEL_WIDTH)}`);
}

export function exitCodeFor(answers: Answers): number {
  const troubles = Object.values(answers).map(({ trouble }) => trouble);
  if (troubles.includes("refused")) return EXIT.badInput;
  if (troubles.includes("failed")) return EXIT.failed;
  return troubles.includes("inconclusive") ? EXIT.inconclusive : EXIT.success;
}
