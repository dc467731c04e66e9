import jStat from "jstat";
import { lazilyBy } from "../../support/collections.js";

/** The 97.5 % point of Student's t. The degrees of freedom need not be whole. */
export const studentT975 = lazilyBy((degreesOfFreedom: number): number => jStat.studentt.inv(0.975, degreesOfFreedom));

export function chiSquareTail(value: number, degreesOfFreedom: number): number {
  return Math.max(0, 1 - jStat.chisquare.cdf(value, degreesOfFreedom));
}

/** P(T > t), for t of zero or more. Taken from the incomplete beta function, it keeps its digits far out. */
export function studentTail(t: number, degreesOfFreedom: number): number {
  return jStat.ibeta(degreesOfFreedom / (degreesOfFreedom + t * t), degreesOfFreedom / 2, 0.5) / 2;
}
