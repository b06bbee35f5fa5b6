// Whatever a model calls its own things, the glue and the harness reach the same C.
import fc from "fast-check";
import { expect, test } from "vitest";
import { resolvePlatform } from "../../../formats/platform/resolve.js";
import { INTERFACE } from "../../../kernel-patch/model-copy/contract.js";
import { loadModel } from "../../../kernel-patch/model-copy/load.js";
import { generateSeries } from "../../../kernel-patch/series/generate.js";
import { inKernel } from "../../../model/schema/catalogue.js";
import { wireSource } from "../../../verify/differential/wire/c-source.js";
import { protocolOf } from "../../../verify/differential/wire/shapes.js";
import { compileIn, diagnosticsIn, withPatched, X86_FULL } from "../../support/compile.js";
import { verifyJson } from "../../support/cores.js";
import { macrosReachedBy } from "../../support/kernel-macros.js";
import { debianTarball, debianTree } from "../../support/kernel-trees.js";
import { namedCopy } from "../../support/named-copy.js";
import { oneFileCopy, secondReleaseCopy } from "../../support/policies.js";
import { toyTree } from "../../support/toy-tree.js";

const NATIVE = ["--backend", "native", "--fuzz", "300"];
const capitalised = (name) => name[0].toUpperCase() + name.slice(1);

/** Between them, these name every struct of the core and every field of the model's own. */
const OBJECTS = ["mlb", "mlb_core", "mlb_debug", "mlb_migrate", "mlb_params"].map(
  (name) => `kernel/sched/${name}.o`,
);

async function expectToCompile(copy) {
  const compile = (tree) => compileIn(tree, { options: `${X86_FULL} SCHED_MLB`, objects: OBJECTS });
  const { warnings } = await withPatched(debianTarball("6.1"), compile, undefined, copy);
  expect(diagnosticsIn(warnings).filter((line) => line.includes("mlb"))).toEqual([]);
}

/** The C names of the entry points, and of the interface's types and fields, with where each was declared. */
async function interfaceOf(copy) {
  const { layout } = await (await loadModel(copy)).translation();
  const named = ({ name, cName, cCountName, place }) => [name, cName, cCountName, place.file];
  return [
    ...layout.functions.filter(({ name }) => INTERFACE.entries.includes(name)).map(named),
    ...layout.enums
      .filter(({ name }) => ["Mark", "Op", "Stop"].includes(name))
      .flatMap((each) => [each, ...each.members].map(named)),
    ...Object.entries(INTERFACE.fields).flatMap(([struct, fields]) => {
      const own = layout.structs.find(({ name }) => name === struct);
      return [own, ...own.fields.filter(({ name }) => fields.includes(name))].map(named);
    }),
    [layout.watch, layout.scratch],
  ];
}

async function arbitraryNames() {
  const macros = [...macrosReachedBy(await debianTree("6.1")), "linux", "jiffies", "min", "register"];
  const some = (names, count) =>
    fc.shuffledSubarray([...new Set(names)], {
      minLength: Math.min(count, names.length) >> 1,
      maxLength: Math.min(count, new Set(names).size),
    });
  // Each is spelt in C as a field of the interface is, or as its count.
  const fieldsFor = (struct) => {
    const taken = INTERFACE.fields[struct];
    const twins = taken.flatMap((name) => [
      capitalised(name),
      `${inKernel(name)}_`,
      `nr${capitalised(name)}`,
    ]);
    return fc.tuple(some(twins, 30), some(macros, 12)).map((lists) => lists.flat());
  };
  const types = [...Object.keys(INTERFACE.fields), "Mark", "Op", "Stop", "Watch", "Scratch", "Node", "Step"];
  const calls = [...INTERFACE.entries, "fails", "overspends", "interrupted", "mulDiv2", "rq"];
  const constants = [
    "OP_SWAP",
    "STOP_PLANNED",
    "MARK_UNMARKED",
    "MAX_CPUS",
    "MAX_TASKS",
    "U32_MAX",
    "U53_MAX",
    "HZ",
  ];
  const variables = macros.filter((name) => name !== "u32");
  return fc
    .record({
      ...Object.fromEntries(Object.keys(INTERFACE.fields).map((struct) => [struct, fieldsFor(struct)])),
      types: some(types, 16),
      constants: some(constants, 8),
      functions: some(calls, 10),
      exported: some([...INTERFACE.entries.map(capitalised), "windowParam", "maxSwapsParam"], 7),
      variables: some(variables, 12),
    })
    .map(({ types, ...rest }) => ({
      ...rest,
      structs: types.filter((_, index) => index % 3 > 0),
      enums: types.filter((_, index) => index % 3 === 0),
    }));
}

test("names drawn from the glue's and the kernel's change no name of the interface, and the model compiles and verifies", async () => {
  const plain = await interfaceOf(oneFileCopy());
  const property = fc.asyncProperty(await arbitraryNames(), async (names) => {
    const copy = namedCopy(names);
    expect(await interfaceOf(copy)).toEqual(plain);
    const { json, stderr } = await verifyJson(...NATIVE, "--model", copy);
    expect(json, stderr).toMatchObject({ result: "identical", intervals: 300 });
    await expectToCompile(copy);
  });
  await fc.assert(property, { numRuns: Number(process.env.MLB_TEST_RUNS ?? 2), endOnFailure: true });
});

test("a field named like a count, a private Move and a veto that writes its argument all reach the kernel", async () => {
  const copy = secondReleaseCopy("field-named-like-a-count", "private-move", "veto-writes-its-argument");
  const { header } = await (await loadModel(copy)).translation();
  expect(header).toContain("\tstruct mlb_action actions[MLB_MAX_ACTIONS];\n\tu32 nr_actions;\n");
  expect(header).toContain("bool mlb_vetoes_move(struct mlb_move *move);");
  const { json, stderr } = await verifyJson(...NATIVE, "--model", copy);
  expect(json, stderr).toMatchObject({ result: "identical", intervals: 300 });
  await expectToCompile(copy);
});

test("the harness reads the count that the glue reads, whatever the layout says", async () => {
  const { layout } = await (await loadModel()).translation();
  const renamed = JSON.parse(
    JSON.stringify(layout).replace(/"(nr_actions|mlb_move|mlb_balance)"/g, '"$1_2"'),
  );
  expect(renamed).not.toEqual(layout);
  expect(wireSource(protocolOf(renamed))).toBe(wireSource(protocolOf(layout)));
});

test("a parameter and a field of the state keep their public names, though a macro takes the C one", async () => {
  const model = await loadModel(namedCopy({ Params: ["atLeast", "current"], State: ["siPid"] }));
  const { files } = await generateSeries({
    kernel: toyTree(),
    model,
    platform: await resolvePlatform("zen4"),
  });
  const params = `${files.get("kernel/sched/mlb_params.c")}`;
  expect(params).toContain("#undef at_least\nmodule_param_cb(at_least, ");
  expect(params).toContain("\nmodule_param_cb(current_, ");
  expect(`${files.get("kernel/sched/mlb_debug.c")}`).toContain(
    'seq_buf_puts(s, " si_pid=");\n\tsched_mlb_put_number(s, state->si_pid_, true);',
  );
});

test("two parameters that the kernel's macro cannot tell apart are refused at a line", async () => {
  await expect(loadModel(namedCopy({ Params: ["strWindow"] }))).rejects.toThrow(
    /index.ts:\d+:\d+: the kernel cannot have both window and str_window; rename Params.strWindow/,
  );
});
