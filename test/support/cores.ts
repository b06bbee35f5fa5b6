import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { initModel } from "../../kernel-patch/model-copy/init.js";
import { loadModel } from "../../kernel-patch/model-copy/load.js";
import { mlb } from "./cli.js";
import { scratchDirectory, scratchFile } from "./scratch.js";

type Edit = [from: string | RegExp, to: string];

function edited(text: string, [from, to]: Edit) {
  const result = text.replace(from, to);
  expect(result, `${from} is not in the source`).not.toBe(text);
  return result;
}

/** A folder for `--core`, with the generated C edited. */
export const editedCore = (...edits: Edit[]) => editedCoreOf(undefined, ...edits);

export async function editedCoreOf(model: string | undefined, ...edits: Edit[]) {
  const { header, source } = await (await loadModel(model)).translation();
  return folderWith({ "mlb_core.h": header, "mlb_core.c": edits.reduce(edited, source) });
}

/** A folder for `--model`. */
export function editedModel(...edits: [file: string, ...Edit][]) {
  const directory = scratchDirectory();
  initModel(directory);
  for (const [file, ...edit] of edits)
    writeFileSync(join(directory, file), edited(readFileSync(join(directory, file), "utf8"), edit));
  return directory;
}

/** The durations that set off each fault of `trappedCore`. */
export const TRAPS = { crash: 1001, hang: 1002, overrun: 1003, mark: 1004, memory: 1005, count: 1006 };

/** One core with many faults, so that it is compiled once. */
export function trappedCore() {
  const traps = `
	static bool remembers;
	if (interval->duration_ns == ${TRAPS.crash}) *(volatile int *)(long)state->nr_intensive = 1;
	while (*(volatile u64 *)&interval->duration_ns == ${TRAPS.hang}) ;
	if (interval->duration_ns == ${TRAPS.overrun}) decision->raw = interval->queues[interval->nr_queues].cpu;
	if (interval->duration_ns == ${TRAPS.mark} && interval->queues[0].nr_tasks)
		interval->queues[0].tasks[0].mark = MLB_MARK_INTENSIVE;
	if (interval->duration_ns == ${TRAPS.count}) decision->nr_actions = -1;
	if (remembers) decision->average++;
	remembers = interval->duration_ns == ${TRAPS.memory};`;
  return editedCore(["mlb_mark_tasks(watch, &step);", `$&${traps}`]);
}

export const HEADER = { mlbTrace: 1, params: { inclinationPpm: 100000, baselinePpm: 200000 } };

/** Eight tasks on four CPUs, with no contention. */
export function quietInterval(durationNs = 1000) {
  const tasks = [1, 2, 3, 4, 5, 6, 7, 8].map((pid) => ({ pid, cpu: pid % 4, runtimeNs: 500, traffic: pid }));
  return { durationNs, cpus: "0-3", bufferFull: 0, traffic: 36, tasks };
}

export function traceFile(...records: object[]) {
  return scratchFile("a trace.jsonl", records.map((record) => `${JSON.stringify(record)}\n`).join(""));
}

/** Runs `mlb verify --json`. A finding is saved in a scratch folder. */
export async function verifyJson(...args: string[]) {
  const run = await mlb("verify", "--json", "--save", join(scratchDirectory(), "found.jsonl"), ...args);
  return { ...run, json: run.stdout === "" ? undefined : JSON.parse(run.stdout) };
}

export function folderWith(files: Record<string, string>) {
  const directory = scratchDirectory();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(directory, name), text);
  return directory;
}
