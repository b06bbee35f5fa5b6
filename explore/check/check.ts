import { loadModel } from "../../kernel-patch/model-copy/load.js";
import { readSources } from "../../kernel-patch/model-copy/sources.js";
import { InputError } from "../../model/basics/errors.js";
import type { JudgeOptions } from "../compare/judge.js";
import { resolveScenarios } from "../scenarios/scenario-file.js";
import type { Answer, Answers, Question } from "./answers.js";
import { type Copy, isBetter, isIdentical, isSafe } from "./stages.js";

export interface CheckOptions extends Pick<JudgeOptions, "onProgress"> {
  /** Default: the suite. */
  readonly scenarios?: readonly string[];
  readonly onLoad?: (model: Copy) => void;
  /** Called for each question in turn, as soon as its answer is known. */
  readonly onAnswer?: (question: Question, answer: Answer) => void;
}

/** Is the copy in `directory` safe, is its C identical, and is it better? A folder that holds no model throws an `InputError`. */
export async function checkModel(directory: string, options: CheckOptions = {}): Promise<Answers> {
  const { scenarios = [], onLoad, onAnswer, onProgress } = options;
  const tell = (question: Question, answer: Answer): Answer => {
    onAnswer?.(question, answer);
    return answer;
  };
  const skip = (question: Question, reason: string): Answer => tell(question, { answer: "not run", reason });
  const stopAt = (safe: Answer, why: string): Answers => ({
    safe,
    identical: skip("identical", why),
    better: skip("better", why),
  });

  // A wrong path is no verdict on a model.
  readSources(directory);
  let model: Copy;
  try {
    model = { ...(await loadModel(directory)), directory };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const refusal: Answer = {
      answer: "no",
      reason: error.message,
      trouble: "refused",
    };
    return stopAt(tell("safe", refusal), "there is no translation to run");
  }
  onLoad?.(model);

  const safe = tell("safe", isSafe(model));
  if (safe.answer === "no") return stopAt(safe, "the model must be safe first");
  const identical = tell("identical", await isIdentical(model, onProgress));
  if (identical.answer === "no")
    return { safe, identical, better: skip("better", "the kernel would not do what is simulated") };
  const better = tell(
    "better",
    await isBetter(model, await resolveScenarios(scenarios, model.core), onProgress),
  );
  return { safe, identical, better };
}
