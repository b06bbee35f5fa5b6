// What launchers, logs and mail put before a line. A prefix is a stack of these parts.

/** One place at which a line's prefix may end. */
export interface Cut {
  readonly at: number;
  /** Who wrote the line, by the prefix up to here. Empty when it names nobody. */
  readonly source: string;
}

const MAX_PARTS = 12;
const NO_PREFIX: readonly Cut[] = [{ at: 0, source: "" }];

const DAY = "(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun),? ";
const MONTH = "(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)";
const DATE = String.raw`(?:${DAY})?(?:\d{1,4}[-/.](?:\d\d?|${MONTH})[-/.]\d{1,4}[T _]|${MONTH} {1,2}\d\d? |[IWEF]\d{4} )`;
const ZONE = String.raw`(?:Z| ?[+-]\d\d:?\d\d| [AP]M| UTC| GMT| [A-Z]{1,2}[SDE]T)`;
const TIMESTAMP = String.raw`(?:${DATE})?\d\d?:\d\d:\d\d(?:[.,]\d{1,9})?${ZONE}{0,2}`;
const LEVEL = "(?:TRACE|DEBUG|INFO|NOTICE|WARN(?:ING)?|ERROR|CRITICAL|FATAL)";
const NAME = String.raw`[\w.@/-]{1,128}`;

/** perf's own rows have these separators too, given -x ": " or -x " | ". */
const unlessBetweenColumns = (separator: string): string =>
  String.raw`(?!.{0,400}${separator}\d{1,20}${separator}\d{1,3}[.,]\d\d(?!\d))`;

const PARTS = [
  // Mail.
  ">",
  // Logs. A container's runtime adds the stream, and GitHub the job and the step.
  String.raw`(?:[^\t]{1,80}\t[^\t]{1,80}\t\ufeff?)?${TIMESTAMP}(?: std(?:out|err) [FP])?(?=\s|$)`,
  String.raw`1\d{9}\.(?:\d{3}){1,3}(?= |$)`,
  `${LEVEL}(?= |$)`,
  // syslog and journald: the host and the program.
  String.raw`(?<=[\dZ\]] )[A-Za-z][\w.-]{0,127} (?=[A-Za-z])${NAME}(?:\[\d{1,10}\])?:(?= |$)`,
  // mpirun, torchrun, kubectl, dmesg, Jenkins.
  String.raw`(?:${NAME})?\[[^[\]{}"]{1,200}\](?:<std(?:out|err|diag)>)?:?`,
  // srun, pdsh, clush, syslog's program.
  String.raw`${NAME}:(?=\s|$)${unlessBetweenColumns(": ")}`,
  // docker compose, foreman.
  String.raw`${NAME} {1,64}\|(?= |$)${unlessBetweenColumns(String.raw` \| `)}`,
  // Ray, and BuildKit.
  String.raw`\([^()]{0,100}pid=[^()]{1,100}\)`,
  String.raw`#\d{1,4} \d{1,6}\.\d{1,3}(?= |$)`,
];
// One space after a part is its own. Any more are the line's.
const PART = new RegExp(` {0,8}(?! )(?:${PARTS.join("|")}) ?`, "y");

/** What changes from line to line of one writer. */
const PASSING = new RegExp(
  [
    TIMESTAMP,
    String.raw`\d{8}[T_-]\d{6}|(?<![\w:])\d\d:\d\d(?:\.\d+)?(?![\w:])`,
    String.raw`\b${LEVEL}\b|\b(?:debug|info|warn(?:ing)?|error)(?= *\])`,
    String.raw`<std(?:out|err|diag)>|\bstd(?:out|err)\b(?: [FP]\b)?`,
    // A fraction, a duration, a percentage, a time since 1970, and a line of a file.
    String.raw`(?<![\w.])(?:\d+(?:\.\d+)?(?:[mun]?s\b|%)|\d+\.\d+(?![\w.])|\d{10,}\b)|(?<=\.[a-z]{1,3}):\d+`,
  ].join("|"),
  "g",
);

function withSourceIn(part: string, source: string): string {
  const lasting = part.replace(PASSING, "").replace(/\s+/g, " ").trim();
  return /[\p{L}\d]/u.test(lasting) ? `${source} ${lasting}`.trimStart() : source;
}

const VARIABLE_WORD = `(?:${LEVEL}|${MONTH})`;
const VARIABLE = new RegExp(String.raw`(\s+)|(\d+)|\b${VARIABLE_WORD}\b`, "g");

/** The pattern of a prefix that is none of the known parts: the same text, with any numbers and level. */
export function patternOf(prefix: string): RegExp {
  const pattern = prefix
    .replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")
    .replace(VARIABLE, (_, space?: string, digits?: string) =>
      space ? "\\s+" : digits ? "\\d+" : VARIABLE_WORD,
    );
  return new RegExp(String.raw`\s*${pattern}${/\w$/.test(prefix) ? "\\b" : ""}[ \t]?`, "y");
}

/** The ways to cut a line, from its start, one for each source. One of `learned` may end the prefix. */
export function cutsOf(text: string, learned: readonly RegExp[]): readonly Cut[] {
  let cuts = NO_PREFIX;
  const take = (pattern: RegExp): boolean => {
    const last = cuts[cuts.length - 1];
    pattern.lastIndex = last.at;
    const part = pattern.exec(text)?.[0];
    if (part === undefined) return false;
    const source = withSourceIn(part, last.source);
    cuts = [...(source === last.source ? cuts.slice(0, -1) : cuts), { at: last.at + part.length, source }];
    return true;
  };
  let parts = 0;
  while (parts < MAX_PARTS && take(PART)) parts++;
  learned.some(take);
  return cuts;
}
