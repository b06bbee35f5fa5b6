import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** The folder that holds the running code: the package's root, or its build folder. */
export const CODE_ROOT: string = fileURLToPath(new URL("..", import.meta.url));

function findPackageRoot(): string {
  let directory = CODE_ROOT;
  while (!existsSync(join(directory, "templates")) && dirname(directory) !== directory)
    directory = dirname(directory);
  return directory;
}

const PACKAGE_ROOT = findPackageRoot();

/** A file that ships with mlb, such as a template, whether mlb runs from source or is installed. */
export function packageFile(...parts: string[]): string {
  return join(PACKAGE_ROOT, ...parts);
}
