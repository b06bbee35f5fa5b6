// Nothing outside a policy's folder knows it, except the paper's experiments and what stored files need.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ts } from "ts-morph";
import { expect, test } from "vitest";
import { packageFile } from "../../host/package-files.js";
import { SHIPPED_SCHEMA } from "../../model/schema/shipped.js";

const FOLDERS = ["cli", "explore", "run", "verify", "measure", "formats", "kernel-patch", "host", "model"];
const EXEMPT =
  /^(model\/core\/|explore\/experiments\/|model\/records\/stored\.ts|(kernel-patch\/model-copy|model\/simulator\/policies)\/stored-)/;

/** Words that the tool has its own use for. */
const PLAIN = /^[a-z]+$|^(taskCount|isBusy|movedTo)$/;

function filesIn(folder: string, pattern: RegExp) {
  return readdirSync(packageFile(folder), { recursive: true })
    .filter((name) => pattern.test(name))
    .map((name) => join(folder, name));
}

function nodesOf(path: string) {
  const walk = (node) => [node, ...node.getChildren().flatMap(walk)];
  return walk(
    ts.createSourceFile(path, readFileSync(packageFile(path), "utf8"), ts.ScriptTarget.ES2022, true),
  );
}

/** The fields, parameters and constants that the policies' folders declare. */
function privateNames() {
  const nodes = SHIPPED_SCHEMA.policies
    .flatMap(({ folder }) => filesIn(`model/core/${folder}`, /\.ts$/))
    .flatMap(nodesOf);
  const fields = nodes.filter(ts.isPropertySignature).map(({ name }) => name.getText());
  const constants = nodes
    .filter(ts.isVariableDeclaration)
    .map(({ name }) => name.getText())
    .filter((name) => /^[A-Z]+_\w+$/.test(name));
  // The library's Outcome has always had topPid.
  return [...fields, ...constants].filter((name) => !PLAIN.test(name) && name !== "topPid");
}

function mentionsIn(path: string, names: Set<string>, values: Set<string>) {
  return nodesOf(path)
    .filter((node) =>
      ts.isStringLiteral(node)
        ? values.has(node.text) || names.has(node.text) || /core\/[a-z]+\//.test(node.text)
        : ts.isIdentifier(node) && names.has(node.text),
    )
    .map((node) => `${path}: ${node.getText()}`);
}

test("no source names a policy's variants, stops, fields, parameters, constants or files", () => {
  const names = new Set(privateNames());
  const values = new Set([
    ...SHIPPED_SCHEMA.policies.flatMap(({ variants }) => variants),
    ...SHIPPED_SCHEMA.stops,
  ]);
  expect([...names, ...values]).toEqual(
    expect.arrayContaining([
      "busyLlcTraffic",
      "utilTolerancePercent",
      expect.stringMatching(/^[A-Z]+_[A-Z_]+$/),
      "fair",
      "at-cap",
    ]),
  );
  expect(mentionsIn("model/records/stored.ts", names, values)).not.toEqual([]);
  const sources = FOLDERS.flatMap((folder) => filesIn(folder, /\.ts$/)).filter((path) => !EXEMPT.test(path));
  expect(sources.flatMap((path) => mentionsIn(path, names, values))).toEqual([]);
});

test("no template of the series speaks of a policy", () => {
  const templates = ["kernel", "hooks", "messages", "inputs"].flatMap((folder) =>
    filesIn(`templates/${folder}`, /\.hbs$/),
  );
  const speaking = templates.filter((path) =>
    /\bpaper\b|\bSeo\b|Algorithm 1|\brepaired\b|[`"]fair[`"]/i.test(readFileSync(packageFile(path), "utf8")),
  );
  expect(templates.length).toBeGreaterThan(30);
  expect(speaking).toEqual([]);
});
