// A model that goes wrong, in a running kernel.
import { expect } from "vitest";
import { PARAMETERS } from "../../../verify/live/machine.js";
import { firstReleaseCopy, MISTAKES, placeOf } from "../../support/policies.js";
import { scenario } from "./scenario.js";

async function stateOnceOff(machine) {
  const read = async () => (await machine.agent.call("read", `${PARAMETERS}/state`)).trim();
  for (let waits = 0; waits < 300 && (await read()) === "on"; waits++) await machine.sleep(100);
  return read();
}

async function checkBadActions({ machine, recording }) {
  const pair = await machine.spawnMixed(0, 2, "0-1");
  await machine.bind(pair, "0-1");
  await recording.next(2);
  await machine.set({ mistake: "actions" });
  await recording.next(12);
  await machine.set({ mistake: "none" });
  await recording.drain();

  const rounds = recording.intervals.filter(({ decision }) => decision.actions.length === 6).length;
  const { state, swaps_made, swaps_dropped } = await machine.status();
  expect(state).toBe("on");
  expect(rounds).toBeGreaterThan(5);
  expect(Number(swaps_made) + Number(swaps_dropped)).toBe(6 * rounds);
  expect(Number(swaps_made)).toBeGreaterThan(0);
  expect(Number(swaps_made)).toBeLessThanOrEqual(rounds);
  await machine.kill(pair);
}

scenario(
  "a model that fails switches MLB off at its line, and bad actions are dropped",
  { edits: MISTAKES, cpus: 4, append: ["kmemleak=on"] },
  async (stage) => {
    const { machine, recording } = stage;
    const copy = firstReleaseCopy(...MISTAKES);
    await stage.switchOn();
    await checkBadActions(stage);

    const processes = await machine.spawnMixed(3, 3, "0-1");
    for (const [mistake, file] of [
      ["loop", "balance.ts"],
      ["overrun", "balance.ts"],
      ["veto", "veto.ts"],
    ]) {
      await machine.bind(processes, "0-1");
      await machine.set({ enabled: 0, mistake });
      await recording.drain();
      const before = await machine.status();
      await machine.set({ enabled: 1 });
      if (mistake === "veto") {
        await recording.next(2);
        await machine.bind(processes, "0-3");
      }
      const place = placeOf(copy, file, `// ${mistake.toUpperCase()}`);
      expect(await stateOnceOff(machine)).toBe(`off: the model failed at ${place}`);
      expect((await machine.pmuStatus()).events).toBe("0");

      // The steps before the one that fails are whole, and that one is neither counted nor recorded.
      const steps = Number((await machine.status()).steps) - Number(before.steps);
      if (mistake !== "veto") expect(steps).toBe(mistake === "loop" ? 0 : 4);
      expect((await machine.status()).vetoes).toBe(before.vetoes);
    }
    await machine.sleep(1000);
    expect(new Set((await machine.look(processes)).map(({ cpu }) => cpu)).size).toBeGreaterThan(2);

    await machine.set({ mistake: "none", enabled: 1 });
    await recording.drain();
    await recording.next(3);
    expect((await machine.status()).state).toBe("on");
    await machine.set({ enabled: 0 });
    await recording.drain();
    await machine.expectNoLeak();
  },
);
