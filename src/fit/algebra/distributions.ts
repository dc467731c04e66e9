import jStat from "jstat";
import { lazilyBy } from "../../support/collections.js";

/** The 97.5 % point of Student's t. The degrees of freedom need not be whole. */
export const studentT975 = lazilyBy((degreesOfFreedom: number): number => jStat.studentt.inv(0.975, degreesOfFreedom));

/** P(F > f). Taken from the incomplete beta function, it keeps its digits far out in the tail. */
export function fisherTail(f: number, above: number, below: number): number {
  return jStat.ibeta(below / (below + above * f), below / 2, above / 2);
}

/** P(T > t), for t of zero or more. */
export function studentTail(t: number, degreesOfFreedom: number): number {
  return fisherTail(t * t, 1, degreesOfFreedom) / 2;
}
