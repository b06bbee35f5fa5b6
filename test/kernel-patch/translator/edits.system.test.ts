import { join } from "node:path";
import fc from "fast-check";
import { ts } from "ts-morph";
import { expect, test } from "vitest";
import { EXAMPLES } from "./examples/index.js";
import { compileStrictly } from "./support/compile.js";
import { coreFiles, orRefusal, ROOT, translateFiles } from "./support/sources.js";

const FLIPS: Record<string, string[] | undefined> = {
  "<": ["<=", ">"],
  "<=": ["<", ">="],
  ">": [">=", "<"],
  ">=": [">", "<="],
  "===": ["!=="],
  "!==": ["==="],
};

/** What a comparison can guard against: null, a bad index, a bad division, an overflow. */
const GUARDED = ["typescript", "out-of-bounds", "bad-divisor", "negative-dividend", "out-of-range"];

function nodesOf(text: string): ts.Node[] {
  const walk = (node: ts.Node): ts.Node[] => [node, ...node.getChildren().flatMap(walk)];
  return walk(ts.createSourceFile("any.ts", text, ts.ScriptTarget.ES2022, true));
}

function replaced(text: string, node: ts.Node, by: string): string {
  return text.slice(0, node.getStart()) + by + text.slice(node.end);
}

test("flipping a comparison of the core changes the C, unless that removes a guard", () => {
  // Each flip is a translation, so this takes the smaller core of the first release.
  const files = coreFiles(join(ROOT, "test/fixtures/first-release-copy"));
  const original = translateFiles(files).source;
  const outcomes = Object.entries(files).flatMap(([name, text]) =>
    (name === "subset.ts" ? [] : nodesOf(text).filter(ts.isBinaryExpression)).flatMap((node) =>
      (FLIPS[node.operatorToken.getText()] ?? []).map((flip) => ({
        edit: `${name}: ${node.getText()} to ${flip}`,
        result: orRefusal(() =>
          translateFiles({ ...files, [name]: replaced(text, node.operatorToken, flip) }),
        ),
      })),
    ),
  );
  for (const { edit, result } of outcomes) {
    if (Array.isArray(result)) {
      for (const { name } of result) expect(GUARDED, edit).toContain(name);
      expect(edit).not.toMatch(/intensity|pid|load|predicted|Tasks/);
    } else {
      expect(result.source, edit).not.toBe(original);
      compileStrictly(result);
    }
  }
  expect(outcomes.filter(({ result }) => !Array.isArray(result)).length).toBeGreaterThan(
    outcomes.length * 0.6,
  );
});

const STRAY_CODE =
  `null true 0 -1 0.5 undefined this f f() [] {} "" Math Math.min append at checked u8 List Span void never
  number const let return break continue default export declare async
  typeof new ?. ?? ! ... ; , = += / ** < =>`.split(/\s+/);

test("a slip anywhere in a program gives a diagnostic or C, and never a crash", () => {
  const slips = fc.constantFrom(...Object.values(EXAMPLES)).chain(({ files }) => {
    const text = files["index.ts"];
    const nodes = nodesOf(text).filter((node) => node.pos >= text.indexOf("\n") && node.getWidth() > 0);
    const pick = fc.noBias(fc.constantFrom(...nodes));
    const other = fc.oneof(
      fc.constantFrom("", ...STRAY_CODE),
      pick.map((node) => node.getText()),
    );
    return fc.tuple(pick, other).map(([node, by]) => replaced(text, node, by));
  });
  const numRuns = Number(process.env.MLB_TEST_RUNS ?? 1000);
  let refused = 0;
  fc.assert(
    fc.property(fc.noBias(slips), (text) => {
      const result = orRefusal(() => translateFiles({ "index.ts": text }));
      if (Array.isArray(result)) refused++;
      else compileStrictly(result, ["-w"]);
    }),
    { numRuns },
  );
  expect(refused).toBeGreaterThan(numRuns / 2);
  expect(refused).toBeLessThan(numRuns);
});
