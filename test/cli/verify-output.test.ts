import { expect, test } from "vitest";
import { ProgressBar } from "../../cli/common/progress.js";
import { reproducingCommand } from "../../cli/verify/flags.js";
import { junitXml } from "../../cli/verify/junit.js";
import { progressLine } from "../../cli/verify/progress.js";
import { sideBySide } from "../../cli/verify/side-by-side.js";

test("the progress line gives the rate and the time left", () => {
  const progress = { source: "", intervals: 250_000, seconds: 1250, fraction: 0.25 };
  expect(progressLine(progress)).toBe("[#####---------------] 25%  250,000 intervals  200/s  1:02:30 left");
  expect(progressLine({ ...progress, fraction: undefined })).toBe("250,000 intervals  200/s");
});

test("the bar is not drawn into a pipe", () => {
  const written = [];
  const bar = new ProgressBar({ isTTY: false, write: (text) => written.push(text) } as never);
  bar.show(() => progressLine({ source: "", intervals: 1, seconds: 1 }));
  bar.clear();
  expect(written).toEqual([]);
});

test("a long list is cut where it differs", () => {
  const intensive = [...Array(500).keys()];
  const model = { levelPpm: 1, predicted: 500, average: 3, actions: [], intensive, stop: "at-cap" };
  const other = { ...model, intensive: intensive.with(300, 7777) };
  const starred = sideBySide({ kind: "decision", model, other, differences: [] }).filter((row) =>
    row.includes("*"),
  );
  expect(starred).toEqual([expect.stringMatching(/intensive +….*299, 300, 301.*… +….*299, 7777, 301.*…$/)]);
});

test("JUnit keeps a trace's name as text", () => {
  const name = "<a>&\x1b\ud800";
  const finding = {
    kind: "crash",
    message: "the C crashed",
    source: name,
    differences: [],
    log: "]]></failure>",
  };
  const sources = [{ name, result: "diverged", intervals: 0, actions: { swap: 0 }, seconds: 1 }];
  const xml = junitXml({ backend: "native", vetoes: 1, seconds: 2, sources, finding }, "mlb verify");
  expect(xml).toContain('tests="2" failures="1" errors="0"');
  expect(xml).toContain('name="&#60;a&#62;&#38;\\u001b\ufffd"');
  expect(xml.match(/<\/failure>/g)).toHaveLength(1);
});

test("a fault that its trace does not show is reproduced by the run itself", () => {
  const flags = {
    backend: "native",
    core: "my core",
    fuzz: 900,
    seed: 4,
    shard: { index: 1, count: 2 },
    kvm: true,
  };
  expect(reproducingCommand({ reproducer: { reproduces: false } }, ["-odd"], flags)).toBe(
    "mlb verify ./-odd --fuzz 900 --seed 4 --shard 1/2 --backend native --core 'my core'",
  );
});
