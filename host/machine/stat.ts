/** USER_HZ: Linux gives CPU time in these ticks. */
export const TICKS_A_SECOND = 100;
export const TICK_NS = 1e9 / TICKS_A_SECOND;

/** Fields of /proc/PID/stat, numbered as in proc(5). */
const FIELDS = {
  state: 3,
  parent: 4,
  flags: 9,
  childrenMinorFaults: 11,
  userTicks: 14,
  systemTicks: 15,
  childrenUserTicks: 16,
  childrenSystemTicks: 17,
  nice: 19,
  threads: 20,
  startTime: 22,
  processor: 39,
  policy: 41,
};

export function commIn(stat: string): string {
  return stat.slice(stat.indexOf("(") + 1, stat.lastIndexOf(")"));
}

export function parseStat(text: string): (field: keyof typeof FIELDS) => string {
  // The name before the state may hold anything, brackets too.
  const fields = text.slice(text.lastIndexOf(")") + 2).split(" ");
  return (field) => fields[FIELDS[field] - FIELDS.state];
}
