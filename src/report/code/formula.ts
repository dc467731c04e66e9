// The one function that every language exports, from a time and the weather to the delay and its standard deviation.
import { RAD_PER_DEG } from "../../models/atmosphere/geodesy.js";
import { PHYSICAL_RANGES } from "../../models/atmosphere/physical-ranges.js";
import { HIGHEST_MISSING_MARK } from "../../models/atmosphere/plausibility.js";
import { nearRange } from "../../models/coefficients/training.js";
import type { Sensor } from "../../models/corrections/conditions.js";
import { emptyConditions, isExtra, MAX_EXTRA, type Measured } from "../../models/corrections/conditions.js";
import type { Correction } from "../../models/corrections/correction.js";
import { productAt } from "../../models/corrections/regressors.js";
import type { FourierSeries } from "../../models/site/climate.js";
import type { CheckedSiteFile } from "../../models/site/site-file.js";
import { END_MS, FIRST_MS, J2000_MS, JULIAN_YEAR_DAYS, mjdOf } from "../../support/calendar.js";
import { headerOf } from "./header.js";
import { writeChoiceOfRow, writeModel } from "./model-code.js";
import { judgedSensors, USABLE, writePlausibility } from "./plausibility.js";
import { type Branch, Routine } from "./routine.js";
import { dependsOnDate, hasGaps, type Schedule, schedulesOf } from "./schedule.js";
import type { Syntax } from "./syntax.js";
import { argumentsOf, factorsIn, SENSORS, siteVariableOf, usesAngle } from "./terms.js";

const LONGEST_CONDITION = 110;

function writeLimits(code: Routine, inputs: ReadonlyMap<Measured, string>): void {
  const { and, or, not, real } = code.syntax;
  code.heading("What cannot be real anywhere gives NaN. Missing weather passes, as NaN or as a mark such as -999.");
  code.giveUpIf(not(`mjd >= ${mjdOf(FIRST_MS)} ${and} mjd < ${mjdOf(END_MS)}`));
  for (const [measured, argument] of inputs) {
    const [low, high] = isExtra(measured) ? [-MAX_EXTRA, MAX_EXTRA].map(real) : PHYSICAL_RANGES[measured];
    const isLow = isExtra(measured)
      ? `${argument} < ${low}`
      : `(${argument} < ${low} ${and} ${argument} > ${HIGHEST_MISSING_MARK})`;
    code.giveUpIf(`${isLow} ${or} ${argument} > ${high}`);
  }
}

function writeCalendar(code: Routine, withMonth: boolean): void {
  const { quotient, wholePart } = code.syntax;
  code.heading("The Gregorian date. Days count from 1 March of the year 0, so that a leap day ends its year.");
  code.setInteger("days", `${wholePart("mjd")} + 678881`);
  code.setInteger("centuries", quotient("(4 * days + 3)", 146097));
  code.setInteger("days", `days - ${quotient("146097 * centuries", 4)}`);
  code.setInteger("years", quotient("(4 * days + 3)", 1461));
  code.setInteger("days", `days - ${quotient("1461 * years", 4)}`);
  code.setInteger("months", `1200 * centuries + 12 * years + ${quotient("(5 * days + 2)", 153)} + 2`);
  code.setInteger("year", quotient("months", 12));
  if (withMonth) code.setInteger("month", "months - 12 * year + 1");
}

/** Returns the name of the angle that the background counts in. */
function writeAngles(code: Routine, { climate, site }: CheckedSiteFile, corrections: readonly Correction[]): string {
  const { quotient, real, wholePart } = code.syntax;
  const turn = real(2 * Math.PI);
  if (climate.model === "gpt2w" || usesAngle(corrections, "annual")) {
    code.heading("The annual angle, from J2000.");
    code.setReal("w", `${turn} * (mjd - ${real(mjdOf(J2000_MS))}) / ${real(JULIAN_YEAR_DAYS)}`);
  }
  if (usesAngle(corrections, "solar")) {
    code.heading("The angle of local mean solar time, from midnight. The constant is the site's longitude.");
    code.setReal("h", `${turn} * (mjd - ${wholePart("mjd")}) ${signed(code, site.lonDeg * RAD_PER_DEG)}`);
  }
  if (climate.model === "gpt2w") return "w";
  code.heading("GPT3 counts its seasons by the day of the year, which is 1 at the MJD new_year.");
  const [fours, hundreds, fourHundreds] = [4, 100, 400].map((period) => quotient("years", period));
  code.setInteger("years", "year - 1");
  code.setInteger("new_year", `365 * years + ${fours} - ${hundreds} + ${fourHundreds} - 678575`);
  code.setReal("g", `${turn} * (mjd - new_year + 1) / ${real(JULIAN_YEAR_DAYS)}`);
  return "g";
}

function signed(code: Routine, value: number): string {
  return `${value < 0 ? "-" : "+"} ${code.syntax.real(Math.abs(value))}`;
}

function writeSeries(code: Routine, name: string, series: FourierSeries, angle: string): void {
  const lines = [code.syntax.real(series[0])];
  for (let k = 1; 2 * k < series.length; k++) {
    const phase = k === 1 ? angle : `${k} * ${angle}`;
    lines.push(`${signed(code, series[2 * k - 1])} * cos(${phase}) ${signed(code, series[2 * k])} * sin(${phase})`);
  }
  code.setReal(name, ...lines);
}

function writeBackground(code: Routine, file: CheckedSiteFile, corrections: readonly Correction[]): void {
  const angle = writeAngles(code, file, corrections);
  code.heading("The background at this place and height.");
  const factors = factorsIn(corrections);
  const sensors = new Set<Sensor>([...judgedSensors(corrections), "vapourPressureHpa"]);
  if (factors.some(({ of }) => of === "backgroundTemperatureC")) sensors.add("temperatureC");
  for (const sensor of sensors) writeSeries(code, SENSORS[sensor].background, file.climate[sensor], angle);
  writeSeries(code, "metres_per_hpa", file.climate.zwdMPerHpa, angle);
  code.setReal("ZWD0", "metres_per_hpa * e0");
  for (const factor of new Set(factors)) {
    const name = siteVariableOf(factor);
    if (name) code.setReal(name, code.syntax.real(productAt([factor], { ...emptyConditions(), ...file.site })));
  }
}

/** Many conditions are gathered in a variable first, since Fortran limits a line's length. */
function allOf(code: Routine, conditions: readonly string[], { correction }: Schedule): string | undefined {
  const joined = conditions.join(` ${code.syntax.and} `);
  if (joined.length <= LONGEST_CONDITION) return joined || undefined;
  const met = `${correction.name.replaceAll("-", "_")}_met`;
  code.setInteger(met, "0");
  for (const condition of conditions) code.when(condition, () => code.setInteger(met, `${met} + 1`));
  return `${met} == ${conditions.length}`;
}

/** A reading must be plausible, and an extra must lie within its training margin. */
function conditionsOn({ syntax, argumentFor }: Routine, measured: Measured, { training }: Schedule): string[] {
  const argument = argumentFor(measured);
  if (!isExtra(measured)) return [`${USABLE[measured]} == 1`];
  if (!training?.ranges[measured]) return [syntax.isGiven(argument)];
  const [low, high] = nearRange(training, measured).map(syntax.real);
  return [`${argument} >= ${low}`, `${argument} <= ${high}`];
}

function writeDelay(code: Routine, schedules: readonly Schedule[]): void {
  const { giveUp, max, min, real, sigma } = code.syntax;
  const withSigma = schedules.some(({ sets }) => sets.some(({ errorModel }) => errorModel));
  if (schedules.some(dependsOnDate)) code.heading("The date picks the coefficients.");
  const branches = schedules.map((schedule): Branch => {
    const conditions = schedule.correction.needs.flatMap((measured) => conditionsOn(code, measured, schedule));
    const row = dependsOnDate(schedule) && writeChoiceOfRow(code, schedule);
    if (hasGaps(schedule)) conditions.push(`${row} >= ${code.index(0)}`);
    return { condition: allOf(code, conditions, schedule), write: () => writeModel(code, schedule, withSigma) };
  });
  if (branches.at(-1)?.condition) branches.push({ condition: undefined, write: () => code.add(giveUp) });

  code.heading("The first model whose weather is at hand serves. x holds the derivatives by its parameters.");
  if (withSigma) code.setReal("variance", real(0));
  code.choose(branches);
  code.assign("zwd_m", `${min}(${max}(zwd_m, ${real(0)}), ${real(PHYSICAL_RANGES.zwdM[1])})`);
  if (!withSigma) return;
  code.heading("The weather's scatter adds to the parameters' variance. A negative c0 means that it is not known.");
  code.when("c0 >= 0", () => {
    code.setReal("scatter", "c0 + c1 * zwd_m");
    code.assign(sigma, `sqrt(${max}(scatter * scatter + variance, ${real(0)}))`);
  });
}

export interface Program {
  /** The names of the function's arguments, `mjd` first. */
  inputs: string[];
  /** Sets `zwd_m`, which the language declares, and the syntax's `sigma`. */
  body: Routine;
  /** The lines of the opening comment, with the language's own lines on how to call it. */
  header(usage: readonly string[]): string[];
}

export function programOf(file: CheckedSiteFile, syntax: Syntax): Program {
  const schedules = schedulesOf(file);
  const corrections = schedules.map(({ correction }) => correction);
  const inputs = argumentsOf(corrections);
  const isSeasonal = schedules.some(dependsOnDate);
  const body = new Routine(syntax, inputs);
  writeLimits(body, inputs);
  if (isSeasonal || file.climate.model === "gpt3") writeCalendar(body, isSeasonal);
  writeBackground(body, file, corrections);
  writePlausibility(body, file.site, judgedSensors(corrections));
  writeDelay(body, schedules);
  return {
    inputs: ["mjd", ...inputs.values()],
    body,
    header: (usage) => headerOf(file, schedules, usage),
  };
}
