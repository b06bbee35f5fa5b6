// The fair policy. It leaves it to the stock scheduler how much CPU time each task gets. Among the placements that
// leave those shares alone, it looks for one in which tasks contend less for memory.
//
// A step looks for a better place for each hungry task: under a last-level cache whose link to memory is calmer, or
// on a CPU with other hungry tasks, where they take turns. It makes a move only if every task on the two CPUs keeps
// its share. It then watches what the tasks get, repays those that fall behind, and gives up a move that the kernel
// keeps undoing. It asks for its next step in 100 ms after one that acted, and ever later otherwise.
//
// Threads may share data, so one process at a time has a trial. Its threads are brought under one cache, or parted if
// that cache's traffic is above busyLlcTraffic. The change stays only if they then run faster.
//
// It needs only the traffic. Where baselinePpm is known, a ratio of the buffer-full count to the traffic that is no
// higher stops the gathering.
//
// Between steps, the stock balancer may not undo what MLB did by a move that gives no task more CPU time.
//
// @revision 2
// @uncalibrated
// @equalWeights
// @explain Eq.1: level {levelPpm} = {bufferFull} buffer-full / {traffic} traffic
// @explain Eq.4: {raw} for this interval, and {predicted} over the window
// @explain tasks: {trackedTasks} of {tasks} are tracked, and {intensiveTasks} of those are intensive: above {average}
export { contentionLevel, predictedNumber, smoothPrediction } from "../contention.js";
export { balance } from "./balance.js";
export { Mark, Stop } from "./types.js";
export { vetoesMove } from "./veto.js";
