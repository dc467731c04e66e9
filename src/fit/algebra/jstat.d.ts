// The package has no types. These are the parts in use.
declare module "jstat" {
  const jStat: {
    ibeta(x: number, a: number, b: number): number;
    chisquare: { cdf(value: number, degreesOfFreedom: number): number };
    studentt: { inv(probability: number, degreesOfFreedom: number): number };
  };
  export default jStat;
}
