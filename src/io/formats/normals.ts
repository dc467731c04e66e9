// The normals file. docs/reference/file-formats.md defines it.

import { backgroundShape, inputsShape, rowsShape, trainingShape } from "../../models/coefficients/check.js";
import { migratedNormals } from "../../models/coefficients/migrate.js";
import { DOUBT_KINDS } from "../../observations/doubts/doubt.js";
import type { Normals, StoredMonth } from "../../observations/normals/normals.js";
import { inputKey } from "../../observations/origins.js";
import { isoTime, monthOf } from "../../support/calendar.js";
import { TropofitError, within } from "../../support/errors.js";
import * as is from "../../support/shape.js";
import { plural } from "../../support/words.js";
import { readJson } from "../files/json.js";
import { statOf } from "../files/output.js";
import { Source } from "../files/source.js";
import { type Format, type Head, headOf } from "../format.js";

const FORMAT = "tropofit-normals";
const FORMAT_VERSION = 3;
const REQUIRED_QUANTITIES = ["offset", "zwd0", "zwd-anomaly"] as const;

interface WrittenMonth {
  from: string;
  to: string;
  n: number;
  weight: number;
  factor: number[];
  weightedFactor?: number[] | undefined;
  /** Pairs of an input's place among `inputs`, and its rows. */
  inputRows?: number[][] | undefined;
}

interface WrittenNormals extends Omit<Normals, "stations"> {
  formatVersion: number;
  stations: {
    name: string;
    latDeg: number | null;
    lonDeg: number | null;
    heightM: number | null;
    labels?: Record<string, string>;
    months: WrittenMonth[];
  }[];
}

const PERIOD = { station: is.text, from: is.time, to: is.time };
const fileShape = is.objectWith({
  background: backgroundShape,
  weighting: is.objectWith({ sigma: is.flag, station: is.flag, site: is.optional(is.flag) }),
  quantities: is.listOf(
    is.must("a product of factors", (name) => typeof name === "string" && /^[a-z][\w:-]*$/i.test(name)),
  ),
  virtualSites: is.flag,
  synthetic: is.flag,
  holdsPredictions: is.optional(is.flag),
  rows: rowsShape,
  inputs: inputsShape,
  options: is.optional(is.objectWith({})),
  training: is.optional(trainingShape),
  findings: is.optional(is.listOf(is.objectWith({ ...PERIOD, sensor: is.text, reason: is.text, count: is.count }))),
  doubts: is.optional(is.listOf(is.objectWith({ ...PERIOD, kind: is.oneOf(DOUBT_KINDS), detail: is.text }))),
});

function stationsShape({ quantities, weighting, inputs }: WrittenNormals): is.Shape {
  const triangle = is.listOf(is.number, (quantities.length * (quantities.length + 1)) / 2);
  const positive = is.must("above zero", (value) => typeof value === "number" && value > 0);
  const isInputRows = (pair: unknown): boolean =>
    Array.isArray(pair) && pair.length === 2 && pair.every(Number.isInteger) && pair[0] in inputs;
  const month = is.objectWith({
    from: is.time,
    to: is.time,
    n: is.count,
    weight: positive,
    factor: triangle,
    inputRows: is.optional(is.listOf(is.must("the place of an input, and its rows", isInputRows))),
    ...(weighting.sigma && { weightedFactor: triangle }),
  });
  const part = is.nullable(is.number);
  return is.listOf(
    is.objectWith({
      name: is.text,
      latDeg: part,
      lonDeg: part,
      heightM: part,
      labels: is.optional(is.recordOf(is.text)),
      months: is.listOf(month),
    }),
  );
}

function parseNormals(json: unknown): Normals {
  is.checkFormat(json, FORMAT, FORMAT_VERSION);
  fileShape(json, "");
  const file = migratedNormals(json as WrittenNormals);
  const { background, weighting, quantities, virtualSites, synthetic, rows, inputs, training, findings, doubts } = file;
  if (!REQUIRED_QUANTITIES.every((name) => quantities.includes(name)) || new Set(quantities).size < quantities.length) {
    throw new TropofitError(`quantities must name ${REQUIRED_QUANTITIES.join(", ")} and each regressor once`);
  }
  stationsShape(file)(file.stations, "stations");
  const square = (triangle: number[]): number[] => {
    let next = 0;
    return quantities.flatMap((_, i) => quantities.map((_, j) => (j < i ? 0 : triangle[next++])));
  };
  const keys = inputs.map(inputKey);
  let total = 0;
  const stations = file.stations.map(({ name, latDeg, lonDeg, heightM, labels, months }) => ({
    name,
    labels: labels && new Map(Object.entries(labels)),
    site: { latDeg: latDeg ?? Number.NaN, lonDeg: lonDeg ?? Number.NaN, heightM: heightM ?? Number.NaN },
    months: months.map(({ from, to, n, weight, factor, weightedFactor, inputRows }): StoredMonth => {
      const [firstMs, lastMs] = [Date.parse(from), Date.parse(to)];
      if (n === 0 || lastMs < firstMs || monthOf(firstMs) !== monthOf(lastMs)) {
        throw new TropofitError(`the span of ${name} from ${from} must hold rows and lie within one month`);
      }
      total += n;
      const weighted = weighting.sigma && weightedFactor ? square(weightedFactor) : undefined;
      return {
        firstMs,
        lastMs,
        n,
        weight,
        quantities,
        factor: square(factor),
        weightedFactor: weighted,
        inputRows: inputRows?.map(([place, rows]) => [keys[place], rows]),
      };
    }),
  }));
  if (total !== rows.used || Object.values(rows.dropped).reduce((sum, count) => sum + count, total) !== rows.read) {
    throw new TropofitError(
      `the months hold ${plural(total, "row")}, which does not agree with rows. The file is damaged`,
    );
  }
  return {
    background,
    weighting,
    quantities,
    virtualSites,
    synthetic,
    holdsPredictions: file.holdsPredictions,
    rows,
    inputs,
    options: file.options,
    training,
    findings,
    doubts,
    stations,
  };
}

function isNormals({ lines }: Head): boolean {
  return /^\s*\{/.test(lines.slice(0, 3).join("")) && lines.some((line) => line.includes(`"${FORMAT}"`));
}

/** False for a pipe, which a look at its head would use up. */
export async function holdsNormals(path: string): Promise<boolean> {
  if (!statOf(path)?.isFile()) return false;
  return Source.use(path, async (source) => isNormals(headOf(source)), { hashed: false });
}

export const normals: Format = {
  label: "tropofit's normals",
  streams: false,
  recognises: isNormals,
  async read(source) {
    const json = await readJson(source, "a normals file");
    const parsed = within(source.path, () => parseNormals(json));
    const { synthetic, virtualSites, holdsPredictions } = parsed;
    return { format: "normals", normals: parsed, synthetic, virtualSites, holdsPredictions };
  },
};

/** JSON with a line for each station. */
export function* formatNormals({ stations, ...header }: Normals): Generator<string> {
  const width = header.quantities.length;
  const triangle = (square: number[]): number[] => square.filter((_, at) => at % width >= Math.floor(at / width));
  const places = new Map(header.inputs.map((record, place) => [inputKey(record), place]));
  yield `${JSON.stringify({ format: FORMAT, formatVersion: FORMAT_VERSION, ...header }, null, 2).slice(0, -2)},\n  "stations": [`;
  for (const [i, { name, site, labels, months }] of stations.entries()) {
    const written = months.map(
      ({ firstMs, lastMs, n, weight, factor, weightedFactor, inputRows }): WrittenMonth => ({
        from: isoTime(firstMs),
        to: isoTime(lastMs),
        n,
        weight,
        factor: triangle(factor),
        weightedFactor: weightedFactor && triangle(weightedFactor),
        inputRows: inputRows?.map(([input, rows]) => [Number(places.get(input)), rows]),
      }),
    );
    const { latDeg, lonDeg, heightM } = site;
    yield `${i > 0 ? "," : ""}\n    ${JSON.stringify({ name, latDeg, lonDeg, heightM, labels: labels && Object.fromEntries(labels), months: written })}`;
  }
  yield "\n  ]\n}\n";
}
