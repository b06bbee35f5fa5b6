/** A task's counts while it runs alone. */
export interface CacheCounts {
  readonly llcMisses: number;
  readonly llcReferences: number;
  readonly stallCycles: number;
  readonly cycles: number;
}

/** Equation 2: how much a task has to lose, from 0 to 1. With no references or no cycles, nothing. */
export function sensitivity({ llcMisses, llcReferences, stallCycles, cycles }: CacheCounts): number {
  if (llcReferences === 0 || cycles === 0) return 0;
  return (1 - llcMisses / llcReferences) * (stallCycles / cycles);
}

/** Equation 3. `level` is Equation 1 as a plain ratio, not in millionths. */
export function predictedDegradation(level: number, taskSensitivity: number): number {
  return level * taskSensitivity;
}
