// What a cover letter may claim. It is plain data, from whoever did the work.

/** A compile of the patched files that succeeded, as `checkCompiles` gives it. */
export interface Compilation {
  readonly architecture?: string;
  /** The compiler's warnings. */
  readonly messages: string;
  readonly leftOff: readonly string[];
}

/** A differential run of the series' own model, in which the C and the model agreed. */
export interface Agreement {
  readonly intervals: number;
  readonly seed: number;
  readonly swaps: number;
  readonly vetoes: number;
  /** Where the C ran, in words. */
  readonly ranIn: string;
}

/** `change` and the ends of its interval are fractions of the time with MLB off. */
export interface TrialTime {
  readonly offSeconds: number;
  readonly onSeconds: number;
  readonly change: number;
  readonly low: number;
  readonly high: number;
}

/** The part of the result of `mlb trial` that a letter tells. */
export interface TrialFacts {
  readonly verdict: "better" | "worse" | "unclear";
  readonly rounds: number;
  readonly confidence: number;
  readonly wall: TrialTime;
  readonly cpu: TrialTime;
  readonly steps: number;
  readonly swaps: number;
  readonly vetoes: number;
  readonly replay: "identical" | "none";
  /** Such a trial is not of the patch, and is refused. */
  readonly via?: "run";
  readonly machine: {
    readonly cpu: string;
    readonly cpus: number;
    readonly kernel: string;
    readonly virtual: boolean;
  };
  readonly platform: string;
  /** Its identity. */
  readonly model: string;
  readonly params: Readonly<Record<string, string | number | boolean>>;
  readonly command?: readonly string[];
}

/** The letter says of whatever is absent that it was not done. */
export interface Evidence {
  readonly compiled?: Compilation;
  readonly agreement?: Agreement;
  readonly trial?: TrialFacts;
  /** The commit that the series applies to. */
  readonly baseCommit?: string;
}
