import { existsSync, readFileSync } from "node:fs";
import { dirname, relative, resolve, sep } from "node:path";
import { Project, ts } from "ts-morph";
import { packageFile } from "../../../host/package-files.js";
import { InputError, messageOf } from "../../../model/basics/errors.js";
import { printable } from "../../../model/basics/safe-text.js";
import { isInterfaceText } from "../interface-text.js";
import { LIBRARY } from "./library.js";
import { type FieldNames, withoutNamesakes } from "./namesakes.js";

const COMPILER_OPTIONS: ts.CompilerOptions = {
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  moduleDetection: ts.ModuleDetectionKind.Force,
  noLib: true,
  types: [],
  strict: true,
};

export interface Sources {
  readonly program: ts.Program;
  readonly root: ts.SourceFile;
  /** Its exported functions are the entry points. */
  readonly entryFile: ts.SourceFile;
  /** The author's files: the root and all that it imports, less the vocabulary. */
  readonly files: readonly ts.SourceFile[];
  /** The same, each after those that it imports. */
  readonly loadOrder: readonly ts.SourceFile[];
  readonly vocabulary: ts.SourceFile;
  /** mlb's policy.ts. It is among the files if one of them imports it. */
  readonly framework: ts.SourceFile;
  readonly library: ts.SourceFile;
}

function read(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch (error) {
    throw new InputError(printable(`cannot read ${path}: ${messageOf(error)}`));
  }
}

/** The file that an import names, unless it lies outside the directory. */
export function resolveImport(directory: string, importer: string, specifier: string): string | undefined {
  const path = resolve(dirname(importer), `${specifier.replace(/\.[jt]s$/, "")}.ts`);
  const isInside = relative(directory, path)
    .split(sep)
    .every((part) => !part.startsWith("."));
  return /^\.\.?\//.test(specifier) && isInside ? path : undefined;
}

/** Where a copy has a policy.ts of its own, mlb's goes where no import reaches. */
function frameworkPathIn(directory: string, text: string): string {
  const path = resolve(directory, "policy.ts");
  const isOwn = existsSync(path) && !isInterfaceText(read(path), text);
  return isOwn ? resolve(directory, ".policy.ts") : path;
}

/** Parses `index.ts` and what it imports from the directory. Nothing else on the disk has a say. */
export function loadSources(directory: string, entryName = "index.ts", yielding: FieldNames = {}): Sources {
  const sources = parse(directory, entryName, read(packageFile("model", "core", "policy.ts")));
  const text = withoutNamesakes(sources.framework, sources.files, yielding);
  return text === sources.framework.text ? sources : parse(directory, entryName, text);
}

function parse(directory: string, entryName: string, frameworkText: string): Sources {
  const project = new Project({
    useInMemoryFileSystem: true,
    skipLoadingLibFiles: true,
    compilerOptions: COMPILER_OPTIONS,
  });
  const add = (path: string, text: string): ts.SourceFile =>
    project.createSourceFile(path, text).compilerNode;
  const library = add("/subset-library.d.ts", LIBRARY);
  // The translator knows what this package's subset.ts means, so it never reads the directory's own.
  const vocabulary = add(resolve(directory, "subset.ts"), read(packageFile("model", "core", "subset.ts")));

  const frameworkPath = frameworkPathIn(directory, frameworkText);
  const framework = add(frameworkPath, frameworkText);

  const files: ts.SourceFile[] = [];
  const loadOrder: ts.SourceFile[] = [];
  const load = (path: string): ts.SourceFile => {
    const loaded = files.find((each) => each.fileName === path);
    if (loaded) return loaded;
    const file = path === frameworkPath ? framework : add(path, read(path));
    files.push(file);
    for (const { fileName } of ts.preProcessFile(file.text).importedFiles) {
      const imported = resolveImport(directory, path, fileName);
      if (!imported || imported === vocabulary.fileName) continue;
      if (imported === frameworkPath || existsSync(imported)) load(imported);
    }
    loadOrder.push(file);
    return file;
  };
  const [root, entryFile] = ["index.ts", entryName].map((name) => load(resolve(directory, name)));
  const program = project.getProgram().compilerObject;
  return { program, root, entryFile, files, loadOrder, vocabulary, framework, library };
}
