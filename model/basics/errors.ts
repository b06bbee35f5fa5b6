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
