import { renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, test, vi } from "vitest";
import { writeAllOrNothing } from "../../../host/transaction.js";
import { initModel, upgradeModel } from "../../../kernel-patch/index.js";
import { recordOfBase } from "../../../kernel-patch/model-copy/base.js";
import { readSources } from "../../../kernel-patch/model-copy/sources.js";
import { mlb } from "../../support/cli.js";
import { firstReleaseCopy, secondReleaseCopy } from "../../support/policies.js";
import { ALGORITHM_CASES, scratchDirectory } from "../../support/scratch.js";
import { contentsUnder, editFile } from "../../support/toy-tree.js";

afterEach(() => vi.unstubAllEnvs());

/** An edit, a file's whole text, a new name, or null to delete it. */
type Changes = Record<string, string | [string | RegExp, string] | { to: string } | null>;

function changed(directory: string, ...steps: Changes[]) {
  for (const [name, change] of steps.flatMap(Object.entries)) {
    if (change === null) rmSync(join(directory, name));
    else if (change.to) renameSync(join(directory, name), join(directory, change.to));
    else editFile(directory, name, change);
  }
  return directory;
}

function fresh(options = { policy: "paper" }) {
  const directory = scratchDirectory();
  initModel(directory, options);
  return directory;
}

/** A copy from a made-up release, which differed from this one by these changes. */
function olderCopy(...steps: Changes[]) {
  const root = changed(fresh(), ...steps);
  writeAllOrNothing([{ root, files: recordOfBase(root, readSources(root), "paper") }]);
  return root;
}

const OLD_HEAD: [RegExp, string] = [/^/, "// Old.\n"];
const MY_HEAD: [RegExp, string] = [/^/, "// Mine.\n"];
const MY_TAIL: [RegExp, string] = [/$/, "// Mine, in Latin-1: caf\xe9.\n"];
const CRLF: [RegExp, string] = [/\n/g, "\r\n"];

const upgrade = (directory: string) => mlb("init", "--upgrade", directory);

async function standing(directory: string) {
  const { stdout, stderr } = await mlb("doctor", "--json", "--model", directory);
  return { ...JSON.parse(stdout).model, stderr };
}

async function refusal(directory: string, exitCode = 2) {
  const before = contentsUnder(directory);
  const { code, stderr } = await upgrade(directory);
  expect(code, stderr).toBe(exitCode);
  expect(contentsUnder(directory)).toEqual(before);
  return stderr;
}

test("doctor says that a copy is behind, and an upgrade makes it a new copy with the user's edits", async () => {
  const older = {
    "tasks.ts": OLD_HEAD,
    "veto.ts": OLD_HEAD,
    "policy.ts": [/$/, "// Old.\n"],
    "gone.ts": "// Old.\n",
  };
  const mine = { "tasks.ts": MY_TAIL, "types.ts": MY_TAIL, "my/notes.ts": "// Mine.\n" };
  const copy = changed(olderCopy(older), mine);
  const before = await standing(copy);
  expect(before).toMatchObject({ state: "behind", policy: "paper" });
  expect(before.stderr).toMatch(/^The model .*\nIt is behind .*: mlb init --upgrade /);

  const { code, stdout } = await upgrade(copy);
  expect(code).toBe(0);
  expect(stdout).toMatch(
    /^removed +gone.ts\nupdated +policy.ts\nmerged +tasks.ts\nupdated +veto.ts\nUpgraded /,
  );
  const wanted = contentsUnder(changed(fresh(), mine));
  expect(contentsUnder(copy)).toEqual(wanted);

  expect(await standing(copy)).toMatchObject({ state: "current" });
  expect(await upgrade(copy)).toMatchObject({ code: 0, stdout: expect.stringMatching(/^Nothing to change/) });
  expect(contentsUnder(copy)).toEqual(wanted);
});

const RENAMED = [{ "tasks.ts": OLD_HEAD }, { "tasks.ts": { to: "old.ts" } }];

test.each<[string, Changes[], Changes[], Changes[], object[]]>([
  ["mlb added", [{ "veto.ts": null }], [], [], [{ name: "veto.ts", outcome: "added" }]],
  [
    "mlb renamed and changed, and the user edited",
    RENAMED,
    [{ "old.ts": MY_TAIL }],
    [{ "tasks.ts": MY_TAIL }],
    [{ name: "tasks.ts", outcome: "merged", formerName: "old.ts" }],
  ],
  [
    "mlb only renamed",
    [{ "tasks.ts": { to: "old.ts" } }],
    [{ "old.ts": MY_TAIL }],
    [{ "tasks.ts": MY_TAIL }],
    [{ name: "tasks.ts", outcome: "updated", formerName: "old.ts" }],
  ],
  [
    "the user renamed",
    [{ "tasks.ts": OLD_HEAD }],
    [{ "tasks.ts": { to: "mine.ts" } }],
    [{ "tasks.ts": { to: "mine.ts" } }],
    [{ name: "mine.ts", outcome: "updated" }],
  ],
  [
    "both renamed",
    RENAMED,
    [{ "old.ts": { to: "mine.ts" } }],
    [{ "tasks.ts": { to: "mine.ts" } }],
    [{ name: "mine.ts", outcome: "updated" }],
  ],
  [
    "both renamed alike",
    RENAMED,
    [{ "old.ts": { to: "tasks.ts" } }],
    [],
    [{ name: "tasks.ts", outcome: "updated" }],
  ],
  [
    "the user deleted",
    [{ "veto.ts": OLD_HEAD }],
    [{ "veto.ts": null, "ranking.ts": null }],
    [{ "veto.ts": null, "ranking.ts": null }],
    [{ name: "veto.ts", outcome: "skipped" }],
  ],
  ["both changed alike", [{ "tasks.ts": OLD_HEAD }], [{ "tasks.ts": ["// Old.\n", ""] }], [], []],
  [
    "has CRLF and a byte-order mark, as its base has come to",
    [{ "tasks.ts": OLD_HEAD }],
    [
      { "tasks.ts": MY_TAIL },
      { "tasks.ts": CRLF, ".mlb-base/tasks.ts.txt": CRLF },
      { "tasks.ts": [/^/, "\xef\xbb\xbf"] },
    ],
    [{ "tasks.ts": MY_TAIL }, { "tasks.ts": CRLF }, { "tasks.ts": [/^/, "\xef\xbb\xbf"] }],
    [{ name: "tasks.ts", outcome: "merged" }],
  ],
])("a file that %s", async (_, older, mine, wanted, report) => {
  const copy = changed(olderCopy(...older), ...mine);
  expect(await upgradeModel(copy)).toEqual(report);
  expect(contentsUnder(copy)).toEqual(contentsUnder(changed(fresh(), ...wanted)));
});

describe("a conflict", () => {
  test("keeps both sides, and stops every command and a second upgrade until it is resolved", async () => {
    const copy = changed(olderCopy({ "tasks.ts": OLD_HEAD }), { "tasks.ts": ["// Old.", "// Mine."] });
    expect(await upgrade(copy)).toMatchObject({ code: 1, stdout: "conflict tasks.ts\n" });
    const marked =
      "<<<<<<< your copy\n// Mine.\n||||||| as it was copied\n// Old.\n=======\n>>>>>>> as mlb ships it\n";
    expect(contentsUnder(copy)["tasks.ts"]).toBe(marked + contentsUnder(fresh())["tasks.ts"]);

    const place = /marked conflicts that are still there.*\n.*tasks.ts:1\n$/;
    expect(await refusal(copy)).toMatch(place);
    expect((await mlb("replay", ALGORITHM_CASES, "--model", copy)).stderr).toMatch(place);
    changed(copy, { "tasks.ts": [marked, "// Mine.\n"] });
    expect((await upgrade(copy)).code).toBe(0);
    expect(contentsUnder(copy)).toEqual(contentsUnder(changed(fresh(), { "tasks.ts": MY_HEAD })));
  });

  test.each<[string, Changes[], Changes, string[]]>([
    ["mlb removed and the user edited", [{ "gone.ts": "// Old.\n" }], { "gone.ts": MY_HEAD }, ["gone.ts"]],
    ["both added", [{ "veto.ts": null }], { "veto.ts": "// Mine.\n" }, ["veto.ts"]],
    [
      "mlb renamed to the name of one of the user's",
      RENAMED,
      { "old.ts": MY_HEAD, "tasks.ts": "// Mine.\n" },
      ["old.ts", "tasks.ts"],
    ],
  ])("is marked in a file that %s", async (_, older, mine, names) => {
    const copy = changed(olderCopy(...older), mine);
    const { code, stderr } = await upgrade(copy);
    expect(code).toBe(1);
    for (const name of names) {
      expect(contentsUnder(copy)[name]).toMatch(/^<{7} your copy\n\/\/ Mine.\n/);
      expect(stderr).toContain(`${name}:1\n`);
    }
  });
});

test("changes that merge but do not fit together are told", async () => {
  const older = { "tasks.ts": [/^/, "const OLD = 1;\n"] };
  const copy = changed(olderCopy(older), { "tasks.ts": [/$/, "export const MINE = OLD;\n"] });
  const { code, stderr } = await upgrade(copy);
  expect(code).toBe(1);
  expect(stderr).toMatch(/needs your hand.*tasks.ts:\d+.*OLD/s);
});

test("nothing is written if one file cannot be merged, or git is missing", async () => {
  const copy = changed(olderCopy({ "balance.ts": OLD_HEAD, "tasks.ts": OLD_HEAD }), {
    "tasks.ts": [/$/, "\0"],
  });
  expect(await refusal(copy)).toMatch(/tasks.ts: git cannot merge it: .*binary/);
  vi.stubEnv("PATH", scratchDirectory());
  expect(await refusal(copy, 3)).toContain("git is not installed");
});

test("a starter's index.ts is the user's own, and only the interface follows releases", async () => {
  const root = fresh({ policy: "blank" });
  changed(root, { "policy.ts": [/$/, "// Old.\n"], "index.ts": "// Mine.\n" });
  const followed = new Map([...readSources(root)].filter(([name]) => name !== "index.ts"));
  writeAllOrNothing([{ root, files: recordOfBase(root, followed, "blank") }]);
  rmSync(join(root, ".mlb-base"), { recursive: true });
  expect(await upgradeModel(root)).toEqual([{ name: "policy.ts", outcome: "updated" }]);
  expect(contentsUnder(root)).toEqual(
    contentsUnder(changed(fresh({ policy: "blank" }), { "index.ts": "// Mine.\n" })),
  );
});

describe("a copy with no base", () => {
  test.each([
    ["first", firstReleaseCopy, { policy: "paper" }],
    ["second", secondReleaseCopy, {}],
  ])("from the %s release becomes a new one if it is unedited", async (_, stored, options) => {
    const copy = stored();
    expect(await standing(copy)).toMatchObject({ state: "behind", ...options });
    expect((await upgrade(copy)).code).toBe(0);
    expect(contentsUnder(copy)).toEqual(contentsUnder(fresh(options)));
  });

  test.each([
    ["first", firstReleaseCopy, "unknown"],
    ["second", secondReleaseCopy, "behind"],
  ])("from the %s release is left alone if it is edited", async (_, stored, state) => {
    const copy = stored(["tasks.ts", ...MY_HEAD]);
    const advice = /goes on working as it is.*make a new copy with mlb init/;
    expect(await refusal(copy)).toMatch(advice);
    expect(await standing(copy)).toMatchObject({ state, obstacle: expect.stringMatching(advice) });
  });

  test("gets it back while it is up to date", async () => {
    const copy = changed(fresh(), { "tasks.ts": MY_HEAD });
    const before = contentsUnder(copy);
    rmSync(join(copy, ".mlb-base"), { recursive: true });
    expect(await upgradeModel(copy)).toEqual([]);
    expect(contentsUnder(copy)).toEqual(before);
  });
});

test.each<[string, Changes, RegExp]>([
  [
    "an edited base",
    { ".mlb-base/veto.ts.txt": MY_HEAD, "veto.ts": MY_HEAD },
    /\.mlb-base is not as mlb wrote it/,
  ],
  [
    "a later release",
    { "mlb-model.json": [/"release": ".*"/, '"release": "10.0.0"'] },
    /10\.0\.0.*Upgrade mlb/,
  ],
  ["an unknown policy", { "mlb-model.json": ['"paper"', '"../x"'] }, /ships no policy \.\.\/x/],
  ["no index.ts", { "index.ts": null }, /not a copy of the model/],
])("a copy with %s is refused", async (_, changes, message) => {
  expect(await refusal(changed(olderCopy({ "tasks.ts": OLD_HEAD }), changes))).toMatch(message);
});
