import { checkLinesOf } from "../../kernel-patch/translator/checks/in-source.js";
import { extent, functionTokens, type Token } from "./tokens.js";

export interface Mutant {
  /** The function, and the line with the change in brackets: it outlasts edits elsewhere. */
  readonly name: string;
  readonly kind: string;
  /** The function that it changes. */
  readonly owner: string;
  /** What stands in place of the source from `start` to `end`. */
  readonly change: { readonly start: number; readonly end: number; readonly text: string };
}

/** Tokens `first` to `last` become `text`. */
type Edit = readonly [first: number, last: number, text: string];
type Operator = (tokens: readonly Token[], at: number, source: string) => Edit[];

function replacing(table: Record<string, string[]>): Operator {
  return (tokens, at) =>
    (Object.hasOwn(table, tokens[at].text) ? table[tokens[at].text] : []).map((text) => [at, at, text]);
}

/** A `*` or `&` without a space on both sides is about pointers. */
function binary(operator: Operator): Operator {
  return (tokens, at, source) =>
    /\s\s/.test(source[tokens[at].start - 1] + source[tokens[at].end]) ? operator(tokens, at, source) : [];
}

const comparison = replacing({
  "<": ["<=", ">"],
  "<=": ["<", ">="],
  ">": [">=", "<"],
  ">=": [">", "<="],
  "==": ["!="],
  "!=": ["=="],
});

const arithmetic = binary(
  replacing({
    ...{ "+": ["-"], "-": ["+"], "*": ["+"], "/": ["*"], "+=": ["-=", "="], "-=": ["+="] },
    ...{ "<<": [">>"], ">>": ["<<"], "&": ["|"], "|": ["&"] },
  }),
);

const constant: Operator = (tokens, at, source) => {
  const { text } = tokens[at];
  if (text === "true" || text === "false") return [[at, at, `${text === "false"}`]];
  if (/^(\d|U\d+_MAX$|MLB_MILLION$)/.test(text))
    return [`(${text} + 1)`, `(${text} - 1)`].map((to) => [at, at, to]);
  const family = /^MLB_(STOP|OP|MARK|VARIANT|REASON)_/.exec(text)?.[0];
  if (family === undefined) return [];
  return [
    [at, at, source.match(new RegExp(`${family}\\w+`, "g"))?.find((other) => other !== text) ?? `!${text}`],
  ];
};

const OPERAND_STOPS = ["||", "return", "=", ";", ",", "?", ":"];

const condition: Operator = (tokens, at) => {
  const { text } = tokens[at];
  if (text === "!") return [[at, at, ""]];
  if (text === "if" || text === "while") {
    const last = extent(tokens, at + 2, 1, []);
    return (text === "if" ? ["0", "1"] : ["0"]).map((to) => [at + 2, last, to]);
  }
  if (text !== "&&" && text !== "||") return [];
  const stops = [...OPERAND_STOPS, text];
  const first = extent(tokens, at - 1, -1, stops);
  const withoutLeft: Edit[] = tokens[first - 1].text === text ? [] : [[first, at, ""]];
  return [[at, at, text === "&&" ? "||" : "&&"], [at, extent(tokens, at + 1, 1, stops), ""], ...withoutLeft];
};

const NOT_DROPPED = /^(if|for|while|else|return|const|struct|enum|bool|int|[us]\d+)$/;

const statement: Operator = (tokens, at, source) => {
  const { text, start } = tokens[at];
  const beginsLine = /\n\t+$/.test(source.slice(start - 12, start));
  const follows = [";", "{", "}", ")", "else"].includes(tokens[at - 1]?.text);
  if (!beginsLine || !follows || !/^[\w(]/.test(text) || NOT_DROPPED.test(text)) return [];
  const last = extent(tokens, at, 1, [";"]);
  if (tokens[last + 1].text !== ";") return [];
  return [[at, last, ""], ...(text === "continue" ? [[at, at, "break"] as const] : [])];
};

const call = replacing({ min: ["max"], min_t: ["max_t"], abs: [""], div64_u64: ["div_u64"] });
const narrowing = replacing({ u64: ["u32"], s64: ["s32"], u32: ["u16"], u16: ["u8"] });

/** Pointers, and the parameters of an entry point, must keep the types in the header. */
const width: Operator = (tokens, at, source) => {
  const { start, owner } = tokens[at];
  const inBody = source.lastIndexOf("\n{\n", start) > source.lastIndexOf("\n}\n", start);
  const isStatic = new RegExp(`^static .*\\b${owner}\\(`, "m").test(source);
  return tokens[at + 1]?.text !== "*" && (inBody || isStatic) ? narrowing(tokens, at, source) : [];
};

/** Names that a hand edit could mix up, and that mostly have the same type. */
const LOOKALIKES =
  `task:partner task:rival task:other one:other queue:rival source:destination source:highest top:lowest
  left:right nr_left:nr_right low:high i:j index:position raw:predicted task_count:nr_tasks tracked:moved pid:with_pid
  from_tasks:to_tasks from_intensive:to_intensive nr_window:nr_intensive baseline_ppm:inclination_ppm
  util_tolerance_percent:min_runtime_percent traffic:runtime_ns traffic:buffer_full intensity:traffic load:task_count
  winner:challenger position:below position:winner
  busy:calm here:there from:to old_cache:new_cache home:idle sent:received front:back hungriest:quietest
  intensity:demand llc_id:core_id share_class:group from_weight:to_weight from_llc_id:to_llc_id
  mlb_is_higher_task:mlb_is_lower_task mlb_is_higher_queue:mlb_is_lower_queue`
    .split(/\s+/)
    .map((pair) => pair.split(":"));

/** A variable gives way only to one that its function has too. */
const mixUp: Operator = (tokens, at) => {
  const { text, owner } = tokens[at];
  const before = tokens[at - 1]?.text;
  if (/^(bool|[us]\d+)$/.test(before) || (before === "*" && tokens[at - 3]?.text === "struct")) return [];
  const isVariable = !["->", "."].includes(before) && !text.startsWith("mlb_");
  return LOOKALIKES.flatMap((pair) => (pair.includes(text) ? pair.filter((name) => name !== text) : []))
    .filter((name) => !isVariable || tokens.some((token) => token.owner === owner && token.text === name))
    .map((name) => [at, at, name]);
};

const OPERATORS: Record<string, Operator> = {
  comparison,
  arithmetic: (...where) => [
    ...arithmetic(...where),
    ...replacing({ "++": ["--"], "--": ["++"] })(...where),
    ...call(...where),
  ],
  constant,
  condition,
  statement,
  width,
  name: mixUp,
};

function nameOf(source: string, owner: string, start: number, end: number, text: string): string {
  const before = source.slice(source.lastIndexOf("\n", start) + 1, start);
  const after = source.slice(end, source.indexOf("\n", end));
  return `${owner}: ${`${before}«${source.slice(start, end)} → ${text}»${after}`.replace(/\s+/g, " ").trim()}`;
}

/** Every mutant with one change. No valid trace fails a check of the shipped model, so those are left alone. */
export function mutantsOf(source: string): Mutant[] {
  const tokens = functionTokens(source);
  const seen = new Map<string, number>();
  const checks = checkLinesOf(source);
  const isCheck = (position: number) => checks.has(source.slice(0, position).split("\n").length);
  return tokens.flatMap(({ owner, start: position }, at) =>
    Object.entries(isCheck(position) ? {} : OPERATORS).flatMap(([kind, operator]) =>
      operator(tokens, at, source).map(([first, last, text]) => {
        const [start, end] = [tokens[first].start, tokens[last].end];
        const name = nameOf(source, owner, start, end, text);
        const count = (seen.get(name) ?? 0) + 1;
        seen.set(name, count);
        return {
          name: count > 1 ? `${name} #${count}` : name,
          kind,
          owner,
          change: { start, end, text },
        };
      }),
    ),
  );
}
