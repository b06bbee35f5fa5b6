import { mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { stateOfSaves } from "../../../explore/check/saves.js";
import { folderWith } from "../../support/cores.js";

function write(folder, name, text = "new") {
  mkdirSync(dirname(join(folder, name)), { recursive: true });
  writeFileSync(join(folder, name), text);
}

function saveByRename(folder) {
  write(folder, "draft", "two");
  renameSync(join(folder, "draft"), join(folder, "index.ts"));
}

test.each([
  ["a save in place", true, (folder) => write(folder, "index.ts", "longer")],
  ["a save by rename", true, saveByRename],
  ["a file in a new folder", true, (folder) => write(folder, "deep/er/helper.ts")],
  ["an edit of mlb-model.json", true, (folder) => write(folder, "mlb-model.json")],
  ["the removal of a file", true, (folder) => rmSync(join(folder, "index.ts"))],
  ["the removal of the folder", true, (folder) => rmSync(folder, { recursive: true })],
  ...[".index.ts.swp", ".#index.ts", "index.ts~", ".git/index.ts", "results.json"].map((name) => [
    name,
    false,
    (folder) => write(folder, name),
  ]),
])("%s counts as a save: %s", (_, counts, act) => {
  const folder = folderWith({ "index.ts": "one" });
  const before = stateOfSaves(folder);
  act(folder);
  expect(stateOfSaves(folder) !== before).toBe(counts);
});
