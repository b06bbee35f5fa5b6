// Plain JavaScript with no dependencies, since it runs before anything is installed.
import { spawnSync } from "node:child_process";
import { existsSync, statSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const MISSING_TOOL = 3;

process.chdir(ROOT);

/**
 * Runs a command in the open. If it fails, so does this process.
 * @param {readonly string[]} words
 * @returns {void}
 */
export function runOrExit([command, ...args]) {
  const { status, error } = spawnSync(command, args, { stdio: "inherit" });
  if (error !== undefined) giveUp(`cannot run ${command}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

/**
 * Runs a command whose last line is its verdict, and returns that line. If it fails, all of its output is shown, and this process fails too.
 * @param {readonly string[]} words
 * @returns {string}
 */
export function verdictOrExit([command, ...args]) {
  const { status, error, stdout } = spawnSync(command, args, {
    stdio: ["inherit", "pipe", "inherit"],
    encoding: "utf8",
  });
  if (error !== undefined) giveUp(`cannot run ${command}: ${error.message}`);
  if (status === 0) return stdout.trimEnd().split("\n").at(-1) ?? "";
  writeFileSync(process.stdout.fd, stdout);
  process.exit(status ?? 1);
}

/**
 * @param {string} reason
 * @returns {never}
 */
function giveUp(reason) {
  console.error(`mlb: ${reason}`);
  process.exit(MISSING_TOOL);
}

/** @returns {void} */
function installAndBuild() {
  const installed = statSync("node_modules/.package-lock.json", { throwIfNoEntry: false });
  if (installed === undefined || installed.mtimeMs < statSync("package-lock.json").mtimeMs) {
    console.error("Installing the npm packages in package-lock.json");
    // This builds too.
    runOrExit(["npm", "ci", "--include=dev", "--no-audit", "--no-fund"]);
  } else {
    runOrExit(["npm", "run", "--silent", "build"]);
  }
}

/**
 * @param {string} name
 * @returns {boolean}
 */
function aptKnows(name) {
  return spawnSync("apt-cache", ["show", name], { stdio: "ignore" }).status === 0;
}

/**
 * Installs what a script needs, or says what is missing and exits.
 * @param {"start" | "test" | "test:live"} use
 * @returns {Promise<void>}
 */
export async function prepare(use) {
  if (Number.parseInt(process.versions.node, 10) < 20)
    giveUp(`Node 20 or later is needed, not ${process.version}`);
  installAndBuild();

  const { asRoot, examine, missingPackages } = await import("../../dist/host/packages/examine.js");
  const { cachePath } = await import("../../dist/host/cache.js");
  const { findTool } = await import("../../dist/host/run.js");
  const findings = await examine([use]);
  const packages = missingPackages(findings);
  /** @type {(reason: string) => never} */
  const nameMissing = (reason) => {
    const lines = findings
      .filter(({ present }) => !present)
      .map((lack) => `  ${lack.name} (in Debian: ${lack.debianPackage})`);
    return giveUp([`${reason}, and these are missing:`, ...lines].join("\n"));
  };

  if (findTool("apt-get") === undefined) {
    if (packages.length > 0) nameMissing("there is no apt-get here");
    return;
  }
  const update = asRoot("apt-get", "update", "-qq");
  const canBeRoot = findTool(update[0]) !== undefined;
  if (packages.length === 0) {
    // The guest's kernel is downloaded from apt's lists, which a new machine may lack.
    if (canBeRoot && !existsSync(cachePath("stock-kernel")) && !aptKnows("linux-headers-cloud-amd64"))
      runOrExit(update);
    return;
  }
  if (!canBeRoot) nameMissing("there is no sudo here");

  console.error(
    `Installing Debian packages${update[0] === "sudo" ? ", through sudo" : ""}: ${packages.join(" ")}`,
  );
  runOrExit(update);
  const unknown = packages.filter((name) => !aptKnows(name));
  if (unknown.length > 0)
    nameMissing(`this system's apt does not have ${unknown.join(" or ")}, as Debian 12's does`);
  const install = ["apt-get", "install", "-y", "-qq", "--no-install-recommends", ...packages];
  runOrExit(asRoot("env", "DEBIAN_FRONTEND=noninteractive", ...install));
}
