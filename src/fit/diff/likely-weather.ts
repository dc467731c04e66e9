// Weather like that of a fit's rows, made up from what a file without moments still tells of them.
import type { CoefficientFile, Coefficients, Estimate } from "../../models/coefficients/file.js";
import type { FittedModel } from "../../models/coefficients/fitted-model.js";
import type { Conditions } from "../../models/corrections/conditions.js";
import { ANOMALIES } from "../../models/corrections/regressors.js";
import { MONTH_NAMES } from "../../support/calendar.js";
import { TYPICAL_SITE, TYPICAL_ZWD_M, type TypicalAnomalies, USUAL_ANOMALIES } from "../evaluate/typical-day.js";

/** How the anomalies of temperature and vapour pressure go together where a file does not tell. */
const USUAL_CORRELATION = 0.5;
/** The wet delay for each hPa of vapour in the middle latitudes. */
const ZWD_M_PER_HPA = 0.01;
/** A standard deviation as a share of the range: 0.29 for a uniform spread, and 0.35 for a sine wave. */
const SPREAD_OF_RANGE = 1 / 3;
const HOURS = [0, 8, 16];
const SIGNS = [-1, 1];

/** Only a fit of tropofit's own has these. */
type Fitted = Coefficients & Partial<Pick<Estimate, "formalErrors" | "parameterCorrelation" | "metrics" | "n">>;

/** Least squares' formal error of a slope is s / (√n · x), so it tells the size x of the regressor, less what others explain. */
function sizeOf({ formalErrors, metrics, n }: Fitted, j: number): number {
  return Number(metrics?.rmsM) / (Number(formalErrors?.[j]) * Math.sqrt(Number(n)));
}

/** The anomalies' sizes, and the correlation of the first two, are those of the file; all signs occur equally often. */
export function likelyWeather(
  file: CoefficientFile,
  model: FittedModel,
  own: Coefficients,
  typical: TypicalAnomalies,
): Conditions[] {
  const { regressors = [], isRegularised } = model.correction;
  const sizes = { ...USUAL_ANOMALIES, ...typical };
  const [t, e, p] = (["T", "e", "p"] as const).map((name) => {
    const j = isRegularised ? -1 : regressors.indexOf(name);
    const ofGroup = sizeOf(own, j) / sizeOf(model.global, j);
    return sizes[ANOMALIES[name].of] * (ofGroup > 0 && Number.isFinite(ofGroup) ? ofGroup : 1);
  });
  // With two regressors, each one's part that the other leaves is √(1 − r²) of it.
  const left = regressors.join() === "T,e" ? sizeOf(model.global, 0) / sizes.temperatureC : Number.NaN;
  const r = left > 0 ? Math.sqrt(Math.max(0, 1 - left ** 2)) : USUAL_CORRELATION;
  const [lowM, highM] = file.training?.ranges.backgroundZwdM ?? [TYPICAL_ZWD_M, TYPICAL_ZWD_M];
  const months = file.training?.months ?? MONTH_NAMES.map((_, month) => month + 1);
  const times = months.flatMap((month) => HOURS.map((hour) => Date.UTC(2001, month - 1, 15, hour)));
  const corners = SIGNS.flatMap((a) => SIGNS.flatMap((b) => SIGNS.flatMap((c) => SIGNS.map((d) => [a, b, c, d]))));
  return times.flatMap((timeMs) =>
    corners.map(([warm, moist, high, wet]): Conditions => {
      const backgroundZwdM = (lowM + highM) / 2 + wet * SPREAD_OF_RANGE * (highM - lowM);
      const backgroundVapourPressureHpa = backgroundZwdM / ZWD_M_PER_HPA;
      const moisterHpa = e * (r * warm + Math.sqrt(1 - r ** 2) * moist);
      return {
        timeMs,
        ...TYPICAL_SITE,
        temperatureC: t * warm,
        vapourPressureHpa: backgroundVapourPressureHpa + moisterHpa,
        pressureHpa: p * high,
        backgroundZwdM,
        backgroundTemperatureC: 0,
        backgroundVapourPressureHpa,
        backgroundPressureHpa: 0,
      };
    }),
  );
}
