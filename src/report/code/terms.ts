// The names of quantities in exported code, and each model's formula in those names.
import { ALL_SENSORS, isExtra, type Measured, nameOfExtra, type Sensor } from "../../models/corrections/conditions.js";
import type { Correction } from "../../models/corrections/correction.js";
import { extrasOf } from "../../models/corrections/correction.js";
import { POWER_LAW } from "../../models/corrections/power-law.js";
import {
  type BackgroundValue,
  type Factor,
  factorsOf,
  type RegressorName,
} from "../../models/corrections/regressors.js";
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

/** Fortran 90 allows no more. */
const LONGEST_NAME = 31;
const BACKGROUND_SYMBOLS: Record<BackgroundValue, string> = {
  backgroundZwdM: "ZWD0",
  backgroundTemperatureC: "T0",
  backgroundVapourPressureHpa: "e0",
  backgroundPressureHpa: "p0",
};
const SITE_VARIABLES = { latDeg: "lat_deg", heightM: "height_m" };

/** Numbered and in lower case, so that no name of the user's can meet another name of the code, in any language. */
function safeName(prefix: string, index: number, name: string): string {
  return `${prefix}${index + 1}_${name.toLowerCase().replace(/[^a-z\d]/g, "")}`.slice(0, LONGEST_NAME);
}

export function variablesOf({ parameters }: Correction): string[] {
  return parameters.map((name, i) => safeName("b", i, name));
}

/** The weather that the functions take: always temperature and vapour, and pressure if a model needs it. */
export function weatherOf(corrections: readonly Correction[]): Sensor[] {
  const needsPressure = corrections.some(({ needs }) => needs.includes("pressureHpa"));
  return ALL_SENSORS.filter((sensor) => sensor !== "pressureHpa" || needsPressure);
}

/** The functions' arguments after the time: the weather, and then the extras in the order of their terms. */
export function argumentsOf(corrections: readonly Correction[]): Map<Measured, string> {
  return new Map<Measured, string>([
    ...weatherOf(corrections).map((sensor) => [sensor, SENSORS[sensor].argument] as const),
    ...extrasOf(corrections).map((extra, i) => [extra, safeName("extra", i, nameOfExtra(extra))] as const),
  ]);
}

export function factorsIn(corrections: readonly Correction[]): Factor[] {
  return corrections.flatMap(({ regressors = [] }) => regressors.flatMap((name) => factorsOf(name)));
}

export function usesAngle(corrections: readonly Correction[], angle: "annual" | "solar"): boolean {
  return factorsIn(corrections).some(({ wave }) => wave?.angle === angle);
}

/** The variable that holds a factor of the site, if it is one. */
export function siteVariableOf({ of, isAbsolute }: Factor): string | undefined {
  return of === "latDeg" || of === "heightM" ? (isAbsolute ? "abs_" : "") + SITE_VARIABLES[of] : undefined;
}

function textOf(factor: Factor, nameOf: (measured: Measured) => string): string {
  const { wave, of, less } = factor;
  if (wave) {
    const angle = wave.angle === "annual" ? "w" : "h";
    return `${wave.shape}(${wave.multiple === 1 ? angle : `${wave.multiple} * ${angle}`})`;
  }
  if (less) return `(${nameOf(of as Sensor)} - ${BACKGROUND_SYMBOLS[less]})`;
  return siteVariableOf(factor) ?? (of && isExtra(of) ? nameOf(of) : BACKGROUND_SYMBOLS[of as BackgroundValue]);
}

interface Formula {
  /** For the header: what is added up. */
  summands: string[];
  /** Sets `zwd_m` from the parameters, and `x` too if its partials are wanted. */
  write(code: Routine, wantsPartials: boolean): void;
}

/** A longer product gets a line for each factor, since Fortran limits a line's length. */
const FACTORS_ON_A_LINE = 2;

function linearFormula(correction: Correction): Formula {
  const { parameters, regressors = [] } = correction;
  const textsOf = (name: RegressorName, nameOf: (measured: Measured) => string): string[] =>
    factorsOf(name).map((factor) => textOf(factor, nameOf));
  const symbolOf = (measured: Measured): string =>
    isExtra(measured) ? nameOfExtra(measured) : SENSORS[measured].symbol;
  // A parameter may bear the name of its term, or of its extra.
  const shown = (name: string, i: number): string =>
    name.includes(":") ||
    (name.toLowerCase() === regressors[i].toLowerCase() && factorsOf(regressors[i]).some(({ of }) => of))
      ? `[${name}]`
      : name;
  return {
    summands: [
      "ZWD0",
      ...regressors.map((name, i) => [shown(parameters[i], i), ...textsOf(name, symbolOf)].join(" * ")),
    ],
    write(code) {
      const products = regressors.map((name, i) => {
        const [first = code.syntax.real(1), ...others] = textsOf(name, code.argumentFor);
        const lines = [first, ...others.map((text) => `* ${text}`)];
        const partial = code.setPartial(i, ...(lines.length > FACTORS_ON_A_LINE ? lines : [lines.join(" ")]));
        return `+ ${variablesOf(correction)[i]} * ${partial}`;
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
