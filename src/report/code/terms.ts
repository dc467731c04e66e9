// The names of quantities in exported code, and each model's formula in those names.
import { ALL_SENSORS, type Sensor } from "../../models/corrections/conditions.js";
import type { Correction } from "../../models/corrections/correction.js";
import { POWER_LAW } from "../../models/corrections/power-law.js";
import { REGRESSORS, type Regressor } from "../../models/corrections/regressors.js";
import { usageError } from "../../support/errors.js";
import type { Routine } from "./routine.js";

export const SENSORS: Record<Sensor, { argument: string; symbol: string; background: string; meaning: string }> = {
  temperatureC: { argument: "temperature_c", symbol: "T", background: "T0", meaning: "degrees Celsius" },
  vapourPressureHpa: {
    argument: "vapour_pressure_hpa",
    symbol: "e",
    background: "e0",
    meaning: "hPa (not the relative humidity)",
  },
  pressureHpa: { argument: "pressure_hpa", symbol: "p", background: "p0", meaning: "hPa at the site" },
};

/** The weather that the functions take: always temperature and vapour, and pressure if a model needs it. */
export function sensorsOf(corrections: readonly Correction[]): Sensor[] {
  const needsPressure = corrections.some(({ needs }) => needs.includes("pressureHpa"));
  return ALL_SENSORS.filter((sensor) => sensor !== "pressureHpa" || needsPressure);
}

export function regressorsOf({ regressors = [] }: Correction): Regressor[] {
  return regressors.map((name) => REGRESSORS[name]);
}

export function usesAngle(corrections: readonly Correction[], angle: "annual" | "solar"): boolean {
  return corrections.flatMap(regressorsOf).some(({ wave }) => wave?.angle === angle);
}

/** The factors of a regressor, with the measured weather as the code or as the header names it. */
function factorsOf({ anomaly, scalesBackground, wave }: Regressor, naming: "argument" | "symbol"): string[] {
  const factors: string[] = [];
  if (anomaly) factors.push(`(${SENSORS[anomaly.measured][naming]} - ${SENSORS[anomaly.measured].background})`);
  if (scalesBackground) factors.push("ZWD0");
  if (wave) {
    const angle = wave.angle === "annual" ? "w" : "h";
    factors.push(`${wave.shape}(${wave.multiple === 1 ? angle : `${wave.multiple} * ${angle}`})`);
  }
  return factors;
}

/** Numbered and in lower case, so that no parameter's name can meet another name of the code, in any language. */
export function variablesOf({ parameters }: Correction): string[] {
  return parameters.map((name, i) => `b${i + 1}_${name.toLowerCase().replace(/[^a-z\d]/g, "")}`);
}

interface Formula {
  /** For the header: what is added up. */
  summands: string[];
  /** Sets `zwd_m` from the parameters, and `x` too if its partials are wanted. */
  write(code: Routine, wantsPartials: boolean): void;
}

function linearFormula(correction: Correction): Formula {
  const { parameters } = correction;
  const regressors = regressorsOf(correction);
  const terms = regressors.map((regressor, i) => [parameters[i], ...factorsOf(regressor, "symbol")].join(" * "));
  return {
    summands: ["ZWD0", ...terms],
    write(code) {
      const products = regressors.map((regressor, i) => {
        const value = factorsOf(regressor, "argument").join(" * ") || code.syntax.real(1);
        return `+ ${variablesOf(correction)[i]} * ${code.setPartial(i, value)}`;
      });
      if (products.length > 2) code.assign("zwd_m", "ZWD0", ...products);
      else code.assign("zwd_m", ["ZWD0", ...products].join(" "));
    },
  };
}

const powerLawFormula = ([a, b]: string[]): Formula => ({
  summands: ["ZWD0 * (e / e0)^a * exp(b * (T - T0)), or 0 unless e and e0 are above 0"],
  write(code, wantsPartials) {
    const { and, real } = code.syntax;
    code.setReal("log_ratio", real(0));
    code.assign("zwd_m", real(0));
    code.when(`vapour_pressure_hpa > 0 ${and} e0 > 0`, () => {
      code.setReal("log_ratio", "log(vapour_pressure_hpa / e0)");
      code.assign("zwd_m", `ZWD0 * exp(${a} * log_ratio + ${b} * (temperature_c - T0))`);
    });
    if (!wantsPartials) return;
    code.setPartial(0, "zwd_m * log_ratio");
    code.setPartial(1, "zwd_m * (temperature_c - T0)");
  },
});

/** A nonlinear model needs a line here to be exported. Each takes the variables of its parameters. */
const NONLINEAR_FORMULAS = new Map([[POWER_LAW, powerLawFormula]]);

export function formulaOf(correction: Correction): Formula {
  if (correction.regressors) return linearFormula(correction);
  const formula = NONLINEAR_FORMULAS.get(correction);
  if (!formula) throw usageError(`the model ${correction.name} has no formula for code. Export a site file, .json`);
  return formula(variablesOf(correction));
}
