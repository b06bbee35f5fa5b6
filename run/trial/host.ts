export interface Timing {
  readonly wallSeconds: number;
  /** Of the command, and of the descendants that were waited for. */
  readonly cpuSeconds: number;
  /** Whether processes of its group outlived it, and had to be ended. */
  readonly leftProcesses?: boolean;
}

export type Write = readonly [path: string, text: string];

/** All that a trial does to a machine. A failed system call rejects with an error that has its `code`. */
export interface TrialHost {
  read(path: string): Promise<string>;
  write(path: string, text: string): Promise<void>;
  /** If this process ends first, it makes the writes that `last` then gives. Returns what withdraws that. */
  writeOnExit(last: () => readonly Write[]): () => void;
  openRecord(): Promise<void>;
  /** What the record has gained. It is whole steps. */
  drainRecord(): Promise<string>;
  closeRecord(): Promise<void>;
  /** Runs the command once, and rejects if it fails. `signal` ends it. */
  runCommand(signal: AbortSignal): Promise<Timing>;
}

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}
