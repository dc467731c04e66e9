// The comment that opens every exported file.
import { PHYSICAL_RANGES } from "../../models/atmosphere/physical-ranges.js";
import { HIGHEST_MISSING_MARK } from "../../models/atmosphere/plausibility.js";
import { describeBackground } from "../../models/coefficients/file.js";
import { nearRange } from "../../models/coefficients/training.js";
import { isExtra, nameOfExtra } from "../../models/corrections/conditions.js";
import type { Correction } from "../../models/corrections/correction.js";
import { extrasOf } from "../../models/corrections/correction.js";
import { describeLink } from "../../models/runtime/chain.js";
import type { SiteFile } from "../../models/site/site-file.js";
import { isoTime } from "../../support/calendar.js";
import { commentLines } from "./comment-text.js";
import { hasGaps, type Schedule } from "./schedule.js";
import { argumentsOf, formulaOf, SENSORS, usesAngle } from "./terms.js";

const entry = (label: string, text: string, width = 14): string[] => commentLines(text, `  ${label}`.padEnd(width + 2));

function originOf({ site, id, version, climate, provenance }: SiteFile): string[] {
  const span = provenance?.timeSpan;
  const dayOf = (time: string): string => isoTime(Date.parse(time)).slice(0, 10);
  const release = [id, version].filter(Boolean).join(" ");
  return [
    ...(site.station === null ? [] : entry("Station", site.station)),
    ...entry("Site", `latitude ${site.latDeg}, longitude ${site.lonDeg} (degrees north and east)`),
    ...entry("Height", `${site.heightM} m above the ellipsoid`),
    ...(release === "" ? [] : entry("Coefficients", release)),
    ...entry("Trained on", span ? `${dayOf(span.from)} to ${dayOf(span.to)}` : "a period that is not recorded"),
    ...entry("Background", `${describeBackground(climate)}, grid ${climate.fingerprint}`),
  ];
}

function unitsOf(corrections: readonly Correction[]): string[] {
  const width = 24;
  const weather = [...argumentsOf(corrections)].flatMap(([measured, argument]) => {
    if (isExtra(measured))
      return entry(`${argument} `, `${nameOfExtra(measured)}, in the unit that it had in the fit`, width);
    const { symbol, meaning } = SENSORS[measured];
    return entry(argument, `${symbol}, in ${meaning}, from ${PHYSICAL_RANGES[measured].join(" to ")}`, width);
  });
  return [
    ...entry("mjd", "Modified Julian Date in UTC, in the years 1900 to 2199", width),
    ...weather,
    ...entry("results", "the delay ZWD and its standard deviation sigma, in metres", width),
    `NaN marks missing weather, as does ${HIGHEST_MISSING_MARK} or less. Any other value outside its range gives NaN.`,
    "A reading that cannot be real at this place and season counts as missing.",
  ];
}

function modelOf(schedule: Schedule, isGrouped: boolean): string[] {
  const { correction, sets, training } = schedule;
  const { parameters, units } = correction;
  const [first, ...others] = formulaOf(correction).summands;
  const withUnits = parameters.map((parameter, i) => `${parameter}[${units[i]}]`);
  const groups = sets.length === 1 ? `Group: ${sets[0].group}` : `The date picks one of ${sets.length} groups.`;
  return [
    `  ${describeLink(schedule)}`,
    `    ZWD = ${first}`,
    ...others.flatMap((summand) => commentLines(summand, "        + ")),
    ...(parameters.length > 0 ? commentLines(withUnits.join(", "), "    units: ") : []),
    ...(schedule.source === "fit" && isGrouped ? commentLines(groups, "    ") : []),
    ...extrasOf([correction])
      .filter((extra) => training?.ranges[extra])
      .flatMap((extra) =>
        commentLines(
          `It serves for ${nameOfExtra(extra)} from ${nearRange(training, extra)
            .map((end) => Number(end.toPrecision(10)))
            .join(" to ")} only.`,
          "    ",
        ),
      ),
    ...(hasGaps(schedule) ? ["    It serves at some dates only."] : []),
    ...(sets.some(({ errorModel }) => errorModel) ? [] : ["    It has no error model, so its sigma is NaN."]),
  ];
}

function formulasOf(file: SiteFile, schedules: readonly Schedule[]): string[] {
  const corrections = schedules.map(({ correction }) => correction);
  return [
    file.model === null
      ? "The first of these models whose weather is at hand serves:"
      : "This model alone serves. Without the weather that it needs, the results are NaN:",
    ...schedules.flatMap((schedule) => modelOf(schedule, Boolean(file.grouping?.length))),
    "A name that ends in 0, such as ZWD0, is the background's value at that time.",
    ...(usesAngle(corrections, "annual") ? ["w is the annual angle, from J2000."] : []),
    ...(usesAngle(corrections, "solar") ? ["h is the angle of local mean solar time, from midnight."] : []),
    `ZWD is held within 0 and ${PHYSICAL_RANGES.zwdM[1]} m.`,
    "sigma^2 = (c0 + c1 * ZWD)^2 + x' C x, with the parameters' covariance C and ZWD's derivatives x.",
  ];
}

export function headerOf(file: SiteFile, schedules: readonly Schedule[], usage: readonly string[]): string[] {
  const { provenance, warnings } = file;
  const paragraphs = [
    // Python looks for an encoding in the first two lines, so they hold no text of the user's.
    [
      `The zenith wet delay at one site${provenance?.synthetic ? ", from SYNTHETIC data" : ""}.`,
      `Written by tropofit ${provenance?.toolVersion}. It holds for this place and height alone.`,
    ],
    originOf(file),
    warnings.flatMap((warning) => commentLines(warning, "WARNING: ")),
    usage,
    unitsOf(schedules.map(({ correction }) => correction)),
    formulasOf(file, schedules),
    ["Credits:", ...(provenance?.credits ?? []).flatMap((credit) => commentLines(credit, "  - "))],
  ];
  return paragraphs.filter((lines) => lines.length > 0).flatMap((lines, i) => (i === 0 ? lines : ["", ...lines]));
}
