import type { Correction } from "./correction.js";

/** ZWD = ZWD0 (e / e0)^a exp(b (T − T0)). With a = 1 and b = 0 it is Askne-Nordius with the measured e. */
export const POWER_LAW: Correction = {
  name: "power-law",
  parameters: ["a", "b"],
  units: ["1", "1/K"],
  needs: ["temperatureC", "vapourPressureHpa"],
  estimation: { kind: "nonlinear" },
  needsRows: true,
  start: [1, 0],
  zwdM(values, at, partials) {
    // ZWD0 is proportional to e0, so for 0 < a < 1 the delay tends to zero as either vapour pressure does.
    if (at.backgroundVapourPressureHpa <= 0 || at.vapourPressureHpa <= 0) {
      partials[0] = partials[1] = 0;
      return 0;
    }
    const logRatio = Math.log(at.vapourPressureHpa / at.backgroundVapourPressureHpa);
    const warmingK = at.temperatureC - at.backgroundTemperatureC;
    const zwdM = at.backgroundZwdM * Math.exp(values[0] * logRatio + values[1] * warmingK);
    partials[0] = zwdM * logRatio;
    partials[1] = zwdM * warmingK;
    return zwdM;
  },
};
