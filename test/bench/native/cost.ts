// Times the kernel's steps by its own tracepoints, so that the series needs nothing added.
import { sum } from "../../../model/basics/statistics.js";
import type { Machine } from "../../../verify/live/machine.js";
import { BOTH_CPUS } from "./processes.js";

const TRACING = "/sys/kernel/tracing";
const EVENTS = [
  "workqueue/workqueue_execute_start",
  "workqueue/workqueue_execute_end",
  "csd/csd_function_entry",
  "csd/csd_function_exit",
  "sched_mlb/sched_mlb_decision",
];
const INTERVAL_MS = 100;
const SPELL = { count: 8, ms: 1000 };
const PING_PONG = { runs: 15, rounds: 2000 };

const BUSY = ["exec", "/bin/sh", "-c", "exec /load spin >/dev/null"];
const ASLEEP = ["pulse", 0, 500_000];

export const LOADS = {
  idle: { busy: 0, asleep: 0 },
  "4 busy tasks": { busy: 4, asleep: 0 },
  "32 busy tasks": { busy: 32, asleep: 0 },
  "4 busy tasks, 28 sleepers": { busy: 4, asleep: 28 },
};

/**
 * An IPI is a signal here, so the worker's wait for the other CPU is the host's time. `workUs` has each CPU's report in
 * place of that wait. The work item also runs when no step is due, and then decides nothing.
 */
function stepsIn(trace: string) {
  const steps = [];
  let step: { start: number; entries: number[]; exits: number[]; actions?: number };
  for (const [, seconds, event] of trace.matchAll(/ (\d+\.\d+): (.*sched_mlb.*)/g)) {
    const us = 1e6 * Number(seconds);
    if (event.startsWith("workqueue_execute_start")) step = { start: us, entries: [], exits: [] };
    else if (event.startsWith("csd_function_entry")) step?.entries.push(us);
    else if (event.startsWith("csd_function_exit")) step?.exits.push(us);
    else if (step && event.startsWith("sched_mlb_decision"))
      step.actions = Number(/nr_actions=(\d+)/.exec(event)[1]);
    else if (step?.actions !== undefined) {
      const { start, entries, exits, actions } = step;
      const workUs = entries[0] - start + sum(exits) - sum(entries) + us - exits.at(-1);
      steps.push({ actions, workUs, wholeUs: us - start });
      step = undefined;
    }
  }
  return steps;
}

const medianOf = (times: number[]) => Math.round(times.sort((a, b) => a - b)[times.length >> 1]);

const summaryOf = (steps) => ({
  count: steps.length,
  workUs: medianOf(steps.map(({ workUs }) => workUs)),
  wholeUs: medianOf(steps.map(({ wholeUs }) => wholeUs)),
});

/** Half of the busy tasks are hungry. They are mixed again after each spell, which gives some steps work to do. */
export async function timeSteps(machine: Machine, { busy, asleep }) {
  const write = (file, value) => machine.agent.call("write", `${TRACING}/${file}`, value);
  const processes = [];
  for (let index = 0; index < busy + asleep; index++) {
    const kind = index < busy / 2 ? "intensive" : "compute";
    processes.push(await machine.spawn(kind, BOTH_CPUS, index < busy ? BUSY : ASLEEP));
  }
  await machine.agent.call("read", `${TRACING}/trace_pipe`);
  for (const event of EVENTS) await write(`events/${event}/enable`, 1);
  await machine.set({ interval_ms: INTERVAL_MS });
  for (let spell = 0; spell < SPELL.count; spell++) {
    await machine.set({ enabled: 0 });
    for (const [index, process] of processes.entries()) await machine.bind([process], `${index % 2}`);
    await machine.bind(processes, BOTH_CPUS);
    await machine.set({ enabled: 1 });
    await machine.sleep(SPELL.ms);
  }
  await machine.set({ enabled: 0 });
  for (const event of EVENTS) await write(`events/${event}/enable`, 0);
  await machine.kill(processes);
  const steps = stepsIn(await machine.agent.call("read", `${TRACING}/trace_pipe`));
  return {
    settled: summaryOf(steps.filter(({ actions }) => actions === 0)),
    acting: summaryOf(steps.filter(({ actions }) => actions > 0)),
  };
}

/** The host only ever adds time, so the least of several runs is the nearest. */
export async function timeSwitches(machine: Machine) {
  const least = { off: Infinity, on: Infinity };
  await machine.set({ interval_ms: 3_600_000 });
  for (let run = 0; run < PING_PONG.runs; run++) {
    for (const side of ["off", "on"]) {
      await machine.set({ enabled: Number(side === "on") });
      const ns = Number(await machine.agent.call("ping-pong", 1, PING_PONG.rounds));
      least[side] = Math.min(least[side], Math.round(ns / PING_PONG.rounds));
    }
  }
  await machine.set({ enabled: 0 });
  return least;
}
