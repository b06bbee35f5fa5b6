// What a check finds, and `mlb check --json` prints.
import type { BriefJudgement } from "../compare/judge.js";

const QUESTIONS = ["safe", "identical", "better"] as const;

export type Question = (typeof QUESTIONS)[number];

/** `refused` is a model that does not translate. */
export type Trouble = "refused" | "failed" | "inconclusive";

export interface Answer {
  readonly answer: "yes" | "no" | "unclear" | "not run";
  /** It names the place and the cause of any trouble, and may have several lines. */
  readonly reason: string;
  /** A model that is no better than the baseline, but no worse, has none. */
  readonly trouble?: Trouble;
  /** The command that shows more. */
  readonly command?: string;
  /** Of `better`, if the suite ran to its end. */
  readonly scenarios?: readonly BriefJudgement[];
}

export type Answers = Readonly<Record<Question, Answer>>;
