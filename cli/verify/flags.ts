import { InvalidArgumentError } from "commander";
import { resolveConstants } from "../../formats/platform/resolve.js";
import type { PolicyChange } from "../../formats/trace/header.js";
import type { Model } from "../../kernel-patch/model-copy/load.js";
import { InputError } from "../../model/basics/errors.js";
import { shellQuote } from "../../model/basics/safe-text.js";
import type { BackendName } from "../../verify/differential/backends/backend.js";
import type { Finding } from "../../verify/differential/comparison/result.js";
import type { Shard } from "../../verify/differential/fuzz/shard.js";
import type { VerifyOptions } from "../../verify/differential/options.js";
import { type ParamTexts, settingsOf } from "../common/model.js";
import { withOldPolicy } from "../common/policy-change.js";

export const DEFAULT_SEED = 1;

export interface VerifyFlags {
  readonly backend: BackendName;
  readonly core?: string;
  readonly model?: string;
  readonly platform?: string;
  readonly param?: ParamTexts;
  readonly fuzz?: number;
  readonly seed?: number;
  readonly exhaustive?: boolean;
  readonly shard?: Shard;
  readonly jobs?: number;
  readonly invariants?: boolean;
  readonly ignoreRecorded?: boolean;
  readonly coverage?: boolean;
  readonly shrink: boolean;
  readonly save?: string;
  readonly kernelImage?: string;
  readonly kernelBuild?: string;
  readonly kvm: boolean;
  readonly bootTimeout?: number;
  readonly json?: boolean;
  readonly junit?: string;
}

export function parseShard(text: string): Shard {
  const [index, count] = /^(\d{1,9})\/(\d{1,9})$/.exec(text)?.slice(1).map(Number) ?? [0, 0];
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError("Expected I/N, with I from 1 to N, such as 2/8.");
}

export async function optionsOf(
  traces: readonly string[],
  flags: VerifyFlags,
  open: () => Promise<Model>,
): Promise<VerifyOptions> {
  const { backend, fuzz, seed, exhaustive, shard, jobs, invariants, ignoreRecorded, coverage, shrink } =
    flags;
  const { kernelImage: image, kernelBuild: buildDirectory } = flags;
  if (seed !== undefined && fuzz === undefined) throw new InputError("--seed needs --fuzz");
  if ((image === undefined) !== (buildDirectory === undefined))
    throw new InputError("--kernel-image and --kernel-build go together: the module must match the image");
  const model = await open();
  return {
    ...{ traces, backend, exhaustive, shard, jobs, invariants, ignoreRecorded, coverage, shrink },
    fuzz: fuzz === undefined ? undefined : { intervals: fuzz, seed: seed ?? DEFAULT_SEED },
    model,
    params: settingsOf(flags.param, model),
    constants: await resolveConstants(flags.platform),
    coreDirectory: flags.core,
    savePath: flags.save,
    kernel: image === undefined || buildDirectory === undefined ? undefined : { image, buildDirectory },
    accelerator: flags.kvm ? undefined : "tcg",
    bootTimeoutSeconds: flags.bootTimeout,
  };
}

function flag(name: string, value: string | number | boolean | undefined): string[] {
  if (value === undefined || value === false) return [];
  return value === true ? [name] : [name, `${value}`];
}

function asOperand(path: string): string {
  return path.startsWith("-") && path !== "-" ? `./${path}` : path;
}

/** How to hold a trace's decisions to the revision of the policy that made them. */
export function checkingAdvice(trace: string, change: PolicyChange, flags: VerifyFlags): string {
  return withOldPolicy(["verify", asOperand(trace), "--backend", flags.backend], change, flags.model);
}

/** On the saved trace if that shows the fault, and else on the inputs of this run. */
export function reproducingCommand(finding: Finding, traces: readonly string[], flags: VerifyFlags): string {
  const { fuzz, seed, exhaustive, shard } = flags;
  const sameInputs = [
    ...traces.map(asOperand),
    ...[flag("--fuzz", fuzz), flag("--seed", seed), flag("--exhaustive", exhaustive)].flat(),
    ...flag("--shard", shard && `${shard.index}/${shard.count}`),
    ...[flag("--platform", flags.platform), flag("--ignore-recorded", flags.ignoreRecorded)].flat(),
    ...Object.entries(flags.param ?? {}).flatMap((setting) => flag("--param", setting.join("="))),
  ];
  const inputs = finding.reproducer?.reproduces ? [asOperand(finding.reproducer.path)] : sameInputs;
  const words = [
    // Every run compares the veto.
    ...(finding.move === undefined ? inputs : []),
    ...[flag("--backend", flags.backend), flag("--core", flags.core), flag("--model", flags.model)].flat(),
    ...[flag("--kernel-image", flags.kernelImage), flag("--kernel-build", flags.kernelBuild)].flat(),
    ...[
      flag("--no-kvm", !flags.kvm),
      flag("--invariants", finding.kind === "invariant" && (flags.invariants || exhaustive)),
    ].flat(),
  ];
  return ["mlb", "verify", ...words].map(shellQuote).join(" ");
}
