// Derived from the types in this folder by `npm run build`. Change those, not this file.
export const SOURCE_CHECKSUM: string = "0c28a620ec29cec0a549";

export const SCHEMA = {
  params: [
    {"name":"inclinationPpm","cName":"inclination_ppm","type":{"kind":"integer","min":1,"max":4294967295}},
    {"name":"baselinePpm","cName":"baseline_ppm","type":{"kind":"integer","min":0,"max":4294967295}},
    {"name":"window","cName":"window","type":{"kind":"integer","min":1,"max":64},"default":20},
    {"name":"utilTolerancePercent","cName":"util_tolerance_percent","type":{"kind":"integer","min":0,"max":100},"default":25},
    {"name":"minRuntimePercent","cName":"min_runtime_percent","type":{"kind":"integer","min":0,"max":100},"default":5},
    {"name":"variant","cName":"variant","type":{"kind":"enum","values":["listing","repaired"]},"default":"repaired"},
  ],
  state: [
    {"name":"window","cName":"window","type":{"kind":"list","item":{"kind":"integer","min":0,"max":8192},"max":64}},
    {"name":"intensive","cName":"intensive","type":{"kind":"list","item":{"kind":"integer","min":0,"max":8191},"max":8192}},
  ],
  memory: [],
  inputs: {"task":[],"queue":[],"move":[]},
  zeroed: {
    state: [
      {"name":"window","cName":"window","type":{"kind":"list","item":{"kind":"integer","min":0,"max":8192},"max":64}},
      {"name":"intensive","cName":"intensive","type":{"kind":"list","item":{"kind":"integer","min":0,"max":8191},"max":8192}},
    ],
    interval: [],
    queue: [
      {"name":"winner","cName":"winner","type":{"kind":"integer","min":0,"max":8191}},
      {"name":"intensive","cName":"intensive","type":{"kind":"boolean"}},
      {"name":"taskCount","cName":"task_count","type":{"kind":"integer","min":0,"max":65536}},
      {"name":"load","cName":"load","type":{"kind":"integer","min":0,"max":281474976710656}},
    ],
    task: [
      {"name":"tracked","cName":"tracked","type":{"kind":"boolean"}},
      {"name":"swapped","cName":"swapped","type":{"kind":"boolean"}},
      {"name":"intensity","cName":"intensity","type":{"kind":"integer","min":0,"max":4294967295}},
      {"name":"mark","cName":"mark","type":{"kind":"enum","values":["unmarked","intensive","non-intensive"]}},
    ],
    decision: [
      {"name":"levelPpm","cName":"level_ppm","type":{"kind":"integer","min":0,"max":4294967295}},
      {"name":"raw","cName":"raw","type":{"kind":"integer","min":0,"max":8192}},
      {"name":"predicted","cName":"predicted","type":{"kind":"integer","min":0,"max":8192}},
      {"name":"average","cName":"average","type":{"kind":"integer","min":0,"max":4294967295}},
      {"name":"topPid","cName":"top_pid","type":{"kind":"integer","min":0,"max":4294967295}},
      {"name":"stop","cName":"stop","type":{"kind":"enum","values":["demoted","no-contention","no-candidate","already-gathered","source-promoted","source-drained","at-cap","out-of-rounds"]}},
      {"name":"actions","cName":"actions","type":{"kind":"list","item":{"kind":"struct","fields":[{"name":"op","cName":"op","type":{"kind":"enum","values":["promote","demote","swap"]}},{"name":"cpu","cName":"cpu","type":{"kind":"integer","min":0,"max":8191}},{"name":"source","cName":"source","type":{"kind":"integer","min":0,"max":8191}},{"name":"pid","cName":"pid","type":{"kind":"integer","min":0,"max":4294967295}},{"name":"withPid","cName":"with_pid","type":{"kind":"integer","min":0,"max":4294967295}}]},"max":40960}},
    ],
  },
  marks: ["unmarked","intensive","non-intensive"],
  ops: ["promote","demote","swap"],
  stops: [
    "demoted",
    "no-contention",
    "no-candidate",
    "already-gathered",
    "source-promoted",
    "source-drained",
    "at-cap",
    "out-of-rounds",
  ],
  limits: {"cpus":8192,"tasks":65536,"actions":40960},
} as const;
