/** Where a platform's tables in pmu-events are not called as it is, less its hyphens. */
const TABLES = {
  "i7-2600": ["sandybridge"],
  "e5-2690": ["jaketown"],
  "sandybridge-ep": ["jaketown"],
  "skylake-x": ["skylakex", "cascadelakex"],
  "neoverse-n1": ["arm/neoverse-n1"],
  "neoverse-n2": ["arm/neoverse-n2-v2"],
  "neoverse-v1": ["arm/neoverse-v1"],
  "neoverse-v2": ["arm/neoverse-n2-v2"],
};

export const tablesOf = (name: string): string[] =>
  TABLES[name] ?? [name.replace("-", "").replace(/^zen/, "amdzen")];
