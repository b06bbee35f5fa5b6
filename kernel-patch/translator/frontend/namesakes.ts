// A model may have added a field before the framework had one of that name. TypeScript would merge the two, or refuse them.
import { ts } from "ts-morph";

/** By struct. */
export type FieldNames = Readonly<Record<string, readonly string[]>>;

function membersIn(statements: readonly ts.Statement[]): { path: string; member: ts.TypeElement }[] {
  return statements
    .filter(ts.isInterfaceDeclaration)
    .flatMap(({ name, members }) =>
      members.map((member) => ({ path: `${name.text}.${member.name?.getText()}`, member })),
    );
}

/** The framework's text, without those of `yielding` that the files add as writable fields. Every line stays where it was. */
export function withoutNamesakes(
  framework: ts.SourceFile,
  files: readonly ts.SourceFile[],
  yielding: FieldNames,
): string {
  const extensions = files
    .flatMap(({ statements }) => statements.filter(ts.isModuleDeclaration))
    .flatMap(({ body }) => (body && ts.isModuleBlock(body) ? [...body.statements] : []));
  const added = membersIn(extensions).filter(
    ({ member }) => !(ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Readonly),
  );
  const paths = Object.entries(yielding).flatMap(([struct, names]) =>
    names.map((name) => `${struct}.${name}`),
  );
  return membersIn(framework.statements)
    .filter(({ path }) => paths.includes(path) && added.some((own) => own.path === path))
    .reduce(
      (text, { member: { pos, end } }) =>
        text.slice(0, pos) + text.slice(pos, end).replace(/./g, " ") + text.slice(end),
      framework.text,
    );
}
