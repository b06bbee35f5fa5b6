// The fair policy. It leaves it to the stock scheduler how much CPU time each task gets. Among the placements that
// leave those shares alone, it looks for one in which tasks contend less for memory.
//
// It swaps only tasks of one weight that got the same time, between CPUs of one weight and capacity, and it leaves
// alone tasks that often sleep. A step first evens out the traffic of the node's last-level caches, also by moving
// a task that has a CPU to itself to an idle core. Then it gathers the hungriest tasks of each cache on a few CPUs,
// taking one thread of each core before any second thread.
//
// It needs only the traffic. Where baselinePpm is known, a ratio of the buffer-full count to the traffic that is no
// higher stops the gathering.
//
// Between steps, and only while the load is even, the stock balancer may not move a task from its own kind of CPU
// to one of the other kind that has as much weight already. Under an uneven load, the stock balancer passes odd
// tasks around, which soon undoes a gathering.
//
// A thread changes caches only to relieve one whose traffic is above busyLlcTraffic. Below that, CONFIG_SCHED_CACHE
// wants the same. Above it, threads are parted, and one that has a core to itself is kept from being pulled to
// another cache. One that shares its core or its CPU may be pulled back, and parted again by the next step.
//
// @revision 2
// @uncalibrated
// @equalWeights
// @explain Eq.1: level {levelPpm} = {bufferFull} buffer-full / {traffic} traffic
// @explain Eq.4: {raw} for this interval, and {predicted} over the window
// @explain tasks: {trackedTasks} of {tasks} run steadily, and {intensiveTasks} of those are intensive: above {average}
export { contentionLevel, predictedNumber, smoothPrediction } from "../contention.js";
export { balance } from "./balance.js";
export { Mark, Stop } from "./types.js";
export { vetoesMove } from "./veto.js";
