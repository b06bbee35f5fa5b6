/** Kconfig options without `CONFIG_`. `NAME` means `NAME=y`. Whatever is not named is off. */
export interface KernelConfig {
  /** The build fails if the tree has one of these and it does not take. */
  readonly required: readonly string[];
  /** Options that the required ones depend on, or that only some machines can have. */
  readonly wanted: readonly string[];
}

export const NO_OPTIONS: KernelConfig = { required: [], wanted: [] };

export function extend(base: KernelConfig, required: string, wanted = ""): KernelConfig {
  const words = (text: string): string[] => text.match(/\S+/g) ?? [];
  return { required: [...base.required, ...words(required)], wanted: [...base.wanted, ...words(wanted)] };
}

export function optionName(option: string): string {
  return option.split("=")[0];
}

/** The line of a `.config` that says so. */
export function configLine(option: string): string {
  const [name, value = "y"] = option.split("=");
  return value === "n" ? `# CONFIG_${name} is not set` : `CONFIG_${name}=${value}`;
}

export function unmetOptions(options: readonly string[], dotConfig: string): string[] {
  const lines = new Set(dotConfig.split("\n"));
  return options.filter((option) =>
    option.endsWith("=n") ? lines.has(configLine(optionName(option))) : !lines.has(configLine(option)),
  );
}
