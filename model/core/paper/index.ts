// The paper's algorithm (Algorithm 1 of Seo, Eom and Yeom, "MLB: A Memory-aware Load Balancing for Mitigating
// Memory Contention"). It gathers memory-intensive tasks on a few CPUs, where they take turns.
//
// From the ratio of the buffer-full count to the traffic, it predicts how many intensive tasks run at once, and
// smooths that over a window of intervals. It adds a CPU to the list of intensive CPUs, or drops one, to follow
// the prediction. Then it swaps tasks with more than the average traffic onto intensive CPUs, each against a task
// with a similar utilization and no more than the average.
//
// Between steps, the stock balancer may not move a task from its own kind of CPU to the other kind, unless the
// destination has no runnable task or at least two fewer than the source.
//
// It does nothing without the machine's constants, and it can give one kind of task much less than its share of
// CPU time: a CPU with two tasks, beside CPUs of the other kind with one, stays so.
//
// @explain Eq.1: level {levelPpm} = {bufferFull} buffer-full / {traffic} traffic
// @explain L2: Equation 4 gives {raw}; over the window, {predicted} predicted
// @explain L3: average intensity {average} over {trackedTasks} of {tasks} tasks
// @explain L9: the source is the CPU of {topPid}
export { contentionLevel, predictedNumber, smoothPrediction } from "../contention.js";
export { balance } from "./balance.js";
export { Mark, Stop, Variant } from "./types.js";
export { vetoesMove } from "./veto.js";
