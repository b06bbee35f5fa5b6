import { accessSync, constants, statSync } from "node:fs";
import { fileError } from "../../../host/files.js";
import { InputError } from "../../../model/basics/errors.js";
import { CompileError, checkBuildDirectory } from "../../guest/kbuild.js";
import type { Backend, BackendName, Subject } from "./backend.js";
import { type CoveredBackend, coveredBackend } from "./coverage.js";
import { type ModuleOptions, moduleBackend } from "./module.js";
import { nativeBackend } from "./native.js";

export interface BackendOptions extends ModuleOptions {
  /** Default: `module`. */
  readonly backend?: BackendName;
  /** Measures the lines and branches of the C that ran. Native only. */
  readonly coverage?: boolean;
  /** Called as each slow stage begins. */
  readonly onStage?: (message: string) => void;
}

export type BuiltBackend = Backend & Partial<CoveredBackend>;

function checkImage(path: string): void {
  try {
    accessSync(path, constants.R_OK);
  } catch (error) {
    throw fileError(path, "read", error);
  }
  if (!statSync(path).isFile()) throw new InputError(`${path}: expected a kernel image, such as a bzImage`);
}

export function checkBackendOptions({ backend = "module", coverage, kernel }: BackendOptions): void {
  if (backend !== "module" && backend !== "native")
    throw new InputError(`--backend ${backend}: expected module or native`);
  if (coverage && backend !== "native") throw new InputError("--coverage needs --backend native");
  if (kernel === undefined) return;
  if (backend !== "module") throw new InputError("--kernel-image and --kernel-build need --backend module");
  checkImage(kernel.image);
  checkBuildDirectory(kernel.buildDirectory);
}

export async function buildBackend(
  subject: Subject,
  options: BackendOptions,
  scratch: string,
): Promise<BuiltBackend> {
  try {
    if (options.coverage) return await coveredBackend(subject, scratch);
    if (options.backend === "native") return await nativeBackend(subject);
    return await moduleBackend(subject, options, options.onStage ?? (() => {}));
  } catch (error) {
    if (!(error instanceof CompileError) || subject.directory === undefined) throw error;
    throw new InputError(`${subject.directory}: this core does not compile. ${error.message}`);
  }
}
