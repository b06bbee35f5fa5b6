// What the threads of a process tree have done since the last look, as /proc tells it.
import type { CpuGroup } from "../../host/machine/cgroups.js";
import type { Member, ProcessTree } from "../../host/machine/process-tree.js";
import type { TaskState } from "../../host/machine/task.js";
import { TaskReader, type TaskTimes } from "../../host/machine/task-reader.js";

/** The same object for as long as a thread lives, since its id may be used again. */
export interface Thread {
  readonly tid: number;
  hasEnded: boolean;
}

/** Of a thread that has run for more than a moment, or is waiting to. */
export interface Activity extends TaskState {
  readonly thread: Thread;
  readonly processName: string;
  readonly runtimeNs: number;
  /** Of the interval. */
  readonly runnablePercent: number;
  /** Its process has lately started threads or children, and may be about to again. */
  readonly isForking: boolean;
}

interface Watched extends Thread {
  readonly reader: TaskReader;
  times: TaskTimes;
  state?: TaskState;
}

/** A process counts as forking for as long again as it has been at it without such a pause, within these bounds. */
const FORKING_MS = { pause: 3000, least: 500, most: 10_000 };
const AT_BIRTH: TaskTimes = { runningNs: 0, waitingNs: 0 };

/** A thread that was asleep, and has since been runnable for less of the time, is taken to be asleep still. */
const LEAST_SHARE = 0.02;

export class ThreadWatch {
  readonly #threads = new Map<number, Watched>();
  readonly #forks = new WeakMap<Member, { first: number; last: number }>();

  constructor(private readonly tree: ProcessTree) {
    tree.update();
    for (const tid of [...tree.members.values()].flatMap(({ threads }) => threads)) {
      const thread = this.#admit(tid);
      thread.times = thread.reader.times() ?? AT_BIRTH;
    }
  }

  get size(): number {
    return this.#threads.size;
  }

  look(durationNs: number): Activity[] {
    this.tree.update();
    const groups = new Map<string, CpuGroup[]>();
    const activities: Activity[] = [];
    for (const thread of this.#threads.values()) thread.hasEnded = true;
    for (const member of this.tree.members.values()) {
      const isForking = this.#isForking(member);
      for (const tid of member.threads) {
        const thread = this.#threads.get(tid) ?? this.#admit(tid);
        const { times: before, state: earlier } = thread;
        const times = thread.reader.times();
        thread.hasEnded = times === undefined;
        if (times === undefined) continue;
        thread.times = times;
        const runtimeNs = Math.min(Math.max(times.runningNs - before.runningNs, 0), durationNs);
        const share = (runtimeNs + Math.max(times.waitingNs - before.waitingNs, 0)) / durationNs;
        // So most threads cost one read.
        if (earlier?.isRunnable === false && share < LEAST_SHARE) continue;
        const state = thread.reader.state(groups);
        if (state?.tgid !== member.pid) continue;
        thread.state = state;
        // On a crowded CPU, the wait that is still going on may be much of the interval.
        const neverSlept = state.isRunnable && earlier?.isRunnable && earlier.sleeps === state.sleeps;
        const runnablePercent = neverSlept ? 100 : Math.min(Math.round(100 * share), 100);
        activities.push({
          ...state,
          thread,
          processName: member.comm,
          runtimeNs,
          runnablePercent,
          isForking,
        });
      }
    }
    for (const thread of this.#threads.values()) if (thread.hasEnded) this.#drop(thread);
    return activities;
  }

  close(): void {
    for (const thread of this.#threads.values()) this.#drop(thread);
  }

  #admit(tid: number): Watched {
    const thread = { tid, hasEnded: false, reader: new TaskReader(tid), times: AT_BIRTH };
    this.#threads.set(tid, thread);
    return thread;
  }

  #drop({ tid, reader }: Watched): void {
    reader.close();
    this.#threads.delete(tid);
  }

  #isForking(member: Member): boolean {
    const now = performance.now();
    if (member.hasForked) {
      const earlier = this.#forks.get(member);
      const first = earlier && now - earlier.last < FORKING_MS.pause ? earlier.first : now;
      this.#forks.set(member, { first, last: now });
    }
    const forks = this.#forks.get(member);
    if (forks === undefined) return false;
    return now - forks.last < Math.min(FORKING_MS.least + forks.last - forks.first, FORKING_MS.most);
  }
}
