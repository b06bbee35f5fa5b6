import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeTrialReport } from "../../../explore/report/trial-page.js";
import { signedPercent } from "../../../explore/report/trial-text.js";
import { readTrialResult } from "../../../run/trial/file.js";
import { scratchDirectory, scratchFile } from "../../support/scratch.js";
import { mockTrial } from "./mock-trial.js";

const command = ["sh", "-c", '</script><img src=x onerror="alert(1)">\u001b[2J'];
const result = await mockTrial({ reveal: { command } }).result;
const { pairs, notes, tasks, seed, moves, lostSteps, ...stored } = result;

test("the report and the JSON read back alike, and users' text stays text in the page", async () => {
  const report = join(scratchDirectory(), "report.html");
  writeTrialReport(report, result);
  expect(await readTrialResult(report)).toEqual(stored);
  expect(await readTrialResult(scratchFile("trial.json", JSON.stringify(result)))).toEqual(stored);
  const page = readFileSync(report, "utf8");
  expect(page).toContain("<td>payroll&lt;b&gt;</td>");
  for (const text of ["<img", "<b>", "\u001b", "NaN"]) expect(page).not.toContain(text);
});

test.each([
  ["<html></html>", "this page is no report of mlb trial"],
  ["", "not JSON"],
  [JSON.stringify({ ...stored, mlbTrial: 2 }), "mlbTrial: expected 1"],
  [JSON.stringify({ ...stored, replay: "diverged" }), "replay: "],
  [JSON.stringify({ ...stored, replay: "none" }), 'replay: expected "none" with "via": "run"'],
  [JSON.stringify({ ...stored, via: "run" }), 'replay: expected "none" with "via": "run"'],
  [JSON.stringify({ ...stored, wall: { ...stored.wall, low: 1 } }), "wall: change is not between"],
])("a file that is no result is refused by name (%#)", async (text, message) => {
  const path = scratchFile("result", text);
  await expect(readTrialResult(path)).rejects.toThrow(`${path}: ${message}`);
});

test("a change near 0 keeps the digits that show its side", () => {
  expect([-0.123, 0.0042, -0.000031, 0].map(signedPercent)).toEqual([
    "-12.3%",
    "+0.42%",
    "-0.0031%",
    "+0.0%",
  ]);
});
