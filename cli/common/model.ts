import { InvalidArgumentError, Option } from "commander";
import { loadModel, type Model } from "../../kernel-patch/model-copy/load.js";
import { schemaOf } from "../../model/balancer/shipped-core.js";
import { parseSettings, type Settings } from "../../model/records/params.js";
import type { Terminal } from "./terminal.js";

/** What `--param` was given. Only the model can tell what it means, so that waits for `--model`. */
export type ParamTexts = Readonly<Record<string, string>>;

function addParam(text: string, earlier: ParamTexts = {}): ParamTexts {
  const [, name, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError("Expected NAME=VALUE, such as window=5.");
  return { ...earlier, [name]: value };
}

export function paramOption(what = "set one of the model's parameters"): Option {
  return new Option("--param <name=value>", `${what}, such as window=5; may be repeated`).argParser(addParam);
}

export function settingsOf(texts: ParamTexts | undefined, { core }: Model): Settings | undefined {
  return texts && parseSettings(texts, schemaOf(core));
}

export function tellWarnings({ warnings = [] }: Model, terminal: Terminal): void {
  for (const warning of warnings) terminal.tell(`warning: ${warning}`);
}

/** Loads what `--model` names, and passes on its warnings. */
export async function openModel(directory: string | undefined, terminal: Terminal): Promise<Model> {
  const model = await loadModel(directory);
  tellWarnings(model, terminal);
  return model;
}
