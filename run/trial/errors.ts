/** The kernel did not decide as the model does, or its model failed. Exit code 1. */
export class TrialFailure extends Error {
  override readonly name: string = "TrialFailure";
}
