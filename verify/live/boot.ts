import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer, type Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { readText, withScratchDirectory } from "../../host/files.js";
import { InconclusiveError } from "../../model/basics/errors.js";
import { ARCHITECTURES, type Arch } from "../guest/architecture.js";
import { consoleEnd, isFault } from "../guest/console.js";
import { EmulatorError, emulatorFault } from "../guest/emulator-fault.js";
import { type Accelerator, type Guest, optionValue, startGuest } from "../guest/qemu.js";
import { Agent, GUEST_ENDED, GuestLostError } from "./agent.js";
import { GUEST_KINDS } from "./guest-kinds.js";
import type { LiveKernel } from "./live-kernel.js";

export interface BootOptions {
  readonly logPath: string;
  /** Default: 8, or 4 on arm64. */
  readonly cpus?: number;
  /** NUMA nodes, which share the CPUs equally. Default: 1. */
  readonly nodes?: number;
  /** Each has its own last-level cache. Default: one for each node. */
  readonly sockets?: number;
  /** The CPUs of one core. Default: 1. */
  readonly threads?: number;
  /** QEMU's `-cpu`. Default: one that passes for the CPU of the guest's platform. */
  readonly cpuModel?: string;
  readonly append?: readonly string[];
  /** Default: KVM where it works, else TCG. */
  readonly accelerator?: Accelerator;
  /** Makes the guest's clock count instructions: one a nanosecond. */
  readonly countInstructions?: boolean;
  /** Told why the guest, and the work in it, start again. */
  readonly onRestart?: (reason: string) => void;
}

export interface BootedGuest {
  readonly agent: Agent;
  readonly accelerator: Accelerator;
  /** QEMU's. */
  readonly pid: number | undefined;
  /** The console's lines that report a warning, a lockdep finding, a stall or an oops. */
  readonly faults: readonly string[];
  consoleTail(): string;
}

const NODE_MIB = 512;
const PATIENCE_MS = 120_000;
const EARLY_BOOT_MS = 40_000;
const ATTEMPTS = 3;

function numaArguments(cpus: number, nodes: number): string[] {
  const size = cpus / nodes;
  return Array.from({ length: nodes }, (_, node) => [
    ...["-object", `memory-backend-ram,id=memory${node},size=${NODE_MIB}M`],
    ...["-numa", `node,nodeid=${node},cpus=${node * size}-${(node + 1) * size - 1},memdev=memory${node}`],
  ]).flat();
}

function icountOf(arch: Arch, { countInstructions }: BootOptions): string | undefined {
  return countInstructions ? "shift=0,sleep=off" : GUEST_KINDS[arch].icount;
}

function machineArguments(arch: Arch, options: BootOptions, socketPath: string): string[] {
  const usual = GUEST_KINDS[arch];
  const { cpus = usual.cpus, nodes = 1, sockets = nodes, threads = 1, cpuModel = usual.cpuModel } = options;
  const cores = cpus / sockets / threads;
  const icount = icountOf(arch, options);
  return [
    ...["-cpu", cpuModel, "-smp", `${cpus},sockets=${sockets},cores=${cores},threads=${threads}`],
    ...numaArguments(cpus, nodes),
    ...["-chardev", `socket,id=agent,path=${optionValue(socketPath)}`],
    ...["-device", ARCHITECTURES[arch].virtioSerial, "-device", "virtserialport,chardev=agent"],
    ...(icount === undefined ? [] : ["-icount", icount]),
  ];
}

/** Nothing of the patch runs before the other CPUs are up. */
const PAST_EARLY_BOOT = /smp: Brought up/;
const EXIT_GRACE_MS = 2000;

async function bootOnce(
  { arch, image, initramfs }: { arch: Arch; image: string; initramfs: string },
  socketPath: string,
  options: BootOptions,
): Promise<BootedGuest & Pick<Guest, "stop">> {
  const server = createServer().listen(socketPath);
  await once(server, "listening");
  const connection = once(server, "connection").then(([socket]) => socket as Socket);
  const lines: string[] = [];
  const faults: string[] = [];
  let hungEarly = false;
  let isUp = false;
  let watchdog: NodeJS.Timeout | undefined;
  let guest: Guest | undefined;
  try {
    guest = await startGuest({
      arch,
      kernel: image,
      initramfs,
      logPath: options.logPath,
      accelerator: options.accelerator,
      append: [...GUEST_KINDS[arch].append, ...(options.append ?? [])],
      // Counting instructions needs one thread for all CPUs, which is what a single CPU gets.
      ...(icountOf(arch, options) === undefined
        ? { cpus: options.cpus ?? GUEST_KINDS[arch].cpus }
        : { accelerator: "tcg" }),
      memoryMiB: NODE_MIB * (options.nodes ?? 1),
      extraArguments: machineArguments(arch, options, socketPath),
      onLine: (line) => {
        lines.push(line);
        if (isFault(line)) faults.push(line);
        if (PAST_EARLY_BOOT.test(line)) clearTimeout(watchdog);
      },
    });
    const { accelerator, pid, consoleTail, stop, exited } = guest;
    const diagnose = async (symptom: string): Promise<Error> => {
      // QEMU closes its socket before it exits, and our own signal would hide how it ended.
      if (symptom === GUEST_ENDED)
        await Promise.race([exited, delay(EXIT_GRACE_MS, undefined, { ref: false })]);
      const { signal } = await stop();
      // Emulated on a busy host, 6.1 has been seen to hang in its RCU self-test, once in many boots.
      if (hungEarly) return new EmulatorError("the guest hung before its CPUs were up");
      const endedInBoot =
        !isUp && symptom === GUEST_ENDED && lines.some((line) => PAST_EARLY_BOOT.test(line));
      const fault = emulatorFault({ accelerator, signal, lines, endedInBoot });
      return fault === undefined ? new GuestLostError(symptom) : new EmulatorError(fault);
    };
    watchdog = setTimeout(() => {
      hungEarly = faults.length === 0;
      void stop();
    }, EARLY_BOOT_MS);
    const socket = await Promise.race([connection, exited.then(() => undefined)]);
    if (socket === undefined) throw await diagnose("QEMU ended");
    const agent = new Agent(socket, PATIENCE_MS, diagnose);
    await agent.call("sleep", 0);
    isUp = true;
    return { agent, faults, accelerator, pid, consoleTail, stop };
  } catch (error) {
    await guest?.stop();
    if (!(error instanceof GuestLostError)) throw error;
    throw new InconclusiveError(`the kernel did not boot: ${error.message}\n${guest?.consoleTail()}`);
  } finally {
    clearTimeout(watchdog);
    server.close();
  }
}

function givenUp(last: EmulatorError, logPath: string): InconclusiveError {
  const tail = `${consoleEnd(readText(logPath))}\nThe full log is ${logPath}`;
  return new InconclusiveError(`none of ${ATTEMPTS} guests lasted; in the end, ${last.message}\n${tail}`);
}

/** Boots the kernel for as long as `work` takes. If QEMU fails, both start again. */
export function withGuest<Result>(
  kernel: LiveKernel,
  options: BootOptions,
  work: (guest: BootedGuest) => Promise<Result>,
): Promise<Result> {
  // A socket's path has room for about 100 bytes.
  const parent = Buffer.byteLength(tmpdir()) < 70 ? tmpdir() : "/tmp";
  return withScratchDirectory(async (scratch) => {
    const files = { arch: kernel.arch, image: join(scratch, "image"), initramfs: join(scratch, "initramfs") };
    writeFileSync(files.image, kernel.image);
    writeFileSync(files.initramfs, kernel.initramfs);
    for (let attempt = 1; ; attempt++) {
      try {
        const guest = await bootOnce(files, join(scratch, `agent${attempt}`), options);
        return await work(guest).finally(guest.stop);
      } catch (error) {
        if (!(error instanceof EmulatorError)) throw error;
        if (attempt === ATTEMPTS) throw givenUp(error, options.logPath);
        options.onRestart?.(error.message);
      }
    }
  }, parent);
}
