// What the threads of a process tree have done since the last look, as /proc tells it.
import type { CpuGroup } from "../../host/machine/cgroups.js";
import type { Member, ProcessTree } from "../../host/machine/process-tree.js";
import { inspectTask, readTaskTimes, type TaskState, type TaskTimes } from "../../host/machine/task.js";

/** The same object for as long as a thread lives, since its id may be used again. */
export interface Thread {
  readonly tid: number;
  hasEnded: boolean;
}

/** Of a thread that has run, or is waiting to. */
export interface Activity extends TaskState {
  readonly thread: Thread;
  readonly processName: string;
  readonly runtimeNs: number;
  readonly runnablePercent: number;
  /** Another thread had its id at the last look. */
  readonly isFresh: boolean;
  /** Its process has lately started threads or children, and may be about to again. */
  readonly isForking: boolean;
}

interface Watched extends Thread {
  times: TaskTimes;
  state?: TaskState;
}

/** A process counts as forking for as long again as it has been at it, within these bounds. */
const FORKING_MS = { least: 500, most: 10_000 };
const AT_BIRTH: TaskTimes = { runningNs: 0, waitingNs: 0 };

export class ThreadWatch {
  #threads = new Map<number, Watched>();
  readonly #forks = new WeakMap<Member, { first: number; last: number }>();

  constructor(private readonly tree: ProcessTree) {
    tree.update();
    for (const tid of [...tree.members.values()].flatMap(({ threads }) => threads)) {
      const [times = AT_BIRTH, state] = [readTaskTimes(tid), inspectTask(tid)];
      this.#threads.set(tid, { tid, hasEnded: false, times, state });
    }
  }

  get size(): number {
    return this.#threads.size;
  }

  look(durationNs: number): Activity[] {
    this.tree.update();
    const [before, groups] = [this.#threads, new Map<string, CpuGroup[]>()];
    this.#threads = new Map();
    const activities: Activity[] = [];
    for (const member of this.tree.members.values()) {
      const isForking = this.#isForking(member);
      for (const tid of member.threads) {
        const activity = this.#lookAt(tid, before.get(tid), durationNs, groups);
        if (activity?.tgid === member.pid)
          activities.push({ ...activity, processName: member.comm, isForking });
      }
    }
    for (const thread of before.values()) thread.hasEnded = this.#threads.get(thread.tid) !== thread;
    return activities;
  }

  #isForking(member: Member): boolean {
    const now = performance.now();
    if (member.hasForked)
      this.#forks.set(member, { first: this.#forks.get(member)?.first ?? now, last: now });
    const forks = this.#forks.get(member);
    if (forks === undefined) return false;
    return now - forks.last < Math.min(FORKING_MS.least + forks.last - forks.first, FORKING_MS.most);
  }

  #lookAt(
    tid: number,
    known: Watched | undefined,
    durationNs: number,
    groups: Map<string, CpuGroup[]>,
  ): Omit<Activity, "processName" | "isForking"> | undefined {
    const times = readTaskTimes(tid);
    if (times === undefined) return undefined;
    // A thread that sleeps costs one read.
    if (known?.state?.isRunnable === false && times.runningNs === known.times.runningNs) {
      this.#threads.set(tid, known);
      return undefined;
    }
    const state = inspectTask(tid, groups);
    if (state === undefined) return undefined;
    const isFresh = known !== undefined && known.state?.startTime !== state.startTime;
    const thread: Watched =
      known === undefined || isFresh ? { tid, hasEnded: false, times: AT_BIRTH } : known;
    const runtimeNs = Math.min(Math.max(times.runningNs - thread.times.runningNs, 0), durationNs);
    const runnableNs = runtimeNs + Math.max(times.waitingNs - thread.times.waitingNs, 0);
    // On a crowded CPU, the wait that is still going on may be much of the interval.
    const neverSlept = state.isRunnable && thread.state?.isRunnable && thread.state.sleeps === state.sleeps;
    const runnablePercent = neverSlept ? 100 : Math.min(Math.round((100 * runnableNs) / durationNs), 100);
    this.#threads.set(tid, Object.assign(thread, { times, state }));
    return { ...state, thread, runtimeNs, runnablePercent, isFresh };
  }
}
