import { replacePerf } from "../machine.js";

export const LINES = 2 ** 21;

/** Synthetic traffic and buffer-full counts of events that work. */
export const SOUND = {
  read: [2_000_000, 1_000_000],
  write: [2_100_000, 500_000],
  cached: [300, 20],
  chase: [900_000, 0],
  "l2-read": [40, 0],
  "l2-chase": [40, 0],
  "l3-read": [9000, 0],
  "l3-chase": [9000, 0],
};

/** A chase's synthetic time in each cache, as a share of its time from memory. */
const TIME_SHARES = { l2: 0.05, l3: 0.3 };

/**
 * A perf with made-up counts for the loads, which it does not run. The cache-resident loop takes
 * four times as long as the others. A third number for a load is its share of time. `otherwise` is the shell for a
 * measurement of the stress test, and `first` a case of the shell's that comes before the loads'.
 */
export function mockPerf(changes = {}, { share = "100.00", otherwise = "", first = "" } = {}) {
  const lines = { read: LINES, write: LINES, cached: 0, chase: LINES / 4 };
  const cases = Object.entries({ ...SOUND, ...changes }).map(
    ([load, [traffic, full, time = TIME_SHARES[load.slice(0, 2)]]]) => {
      const printed =
        load in lines
          ? [lines[load], load === "cached" ? 4e7 : 1e7]
          : [0, 1e7, LINES, 1e6, Math.round(time * 1e6)];
      return `*"mlb-control ${load} "*) rows '${traffic}' '${full}'; echo ${printed.join(" ")};;`;
    },
  );
  replacePerf(`
    all="$*"
    for word; do
      case $last in -o) file=$word;; -e) traffic=\${traffic:-$word}; full=$word;; esac
      last=$word
    done
    rows() { printf "$3%s;;%s;1000;${share};;\\n" "$1" "$traffic" "$2" "$full" >>"$file"; }
    [ -z "$file" ] || : >"$file"
    case $all in
      ${first}
      ${cases.join("\n")}
      *" sleep "*) ${otherwise};;
      *) echo "1;;$traffic;1000;100.00;;" >&2;;
    esac`);
}
