/** Bad usage or bad input. The message names the place and the cause. Exit code 2. */
export class InputError extends Error {
  override readonly name: string = "InputError";
}

/** No answer could be had: a tool is missing, or a guest did not boot. Exit code 3. */
export class InconclusiveError extends Error {
  override readonly name: string = "InconclusiveError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** A model broke one of its own claims, or used up its budget. The kernel would switch MLB off. */
export class ModelFailure extends RangeError {
  constructor(
    /** In the model's folder, such as `tasks.ts:23`. */
    readonly place: string,
    reason: string,
  ) {
    super(`the model failed at ${place}: ${reason}`);
  }
}

/** For what a core throws. One that was not translated knows no place. */
export function describeFailure(error: RangeError): string {
  return error instanceof ModelFailure
    ? error.message
    : `the model broke one of its own checks: ${error.message}`;
}
