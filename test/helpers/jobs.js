import { gzipSync } from "node:zlib";
import { expect } from "vitest";
import { convert, simulate } from "../../src/index.js";
import { runFit } from "../../src/jobs/fit.js";
import { records, scratch } from "./files.js";

export const csvOf = (result) => [...result.csv()].join("");

/** What the readers saw, as objects. */
export async function read(input, options = {}) {
  return records(csvOf(await convert({ inputs: [input].flat(), ...options })));
}

export const simulated = async (options) => records(csvOf(await simulate({ lowNoise: true, ...options })));

/** The rows of `simulate --low-noise`. Other programs' values in the tests were computed from these. */
export const plainNetwork = async () => scratch("synthetic.csv", csvOf(await simulate({ lowNoise: true })));

/** Synthetic rows with a cloud cover and rain, which add 25 % and 10 % of the background's delay. */
export async function cloudy(options) {
  return (await simulated(options)).map((row, i) => {
    const [cloud, rain] = [((i * 7) % 11) / 10, Number((i * 5) % 13 > 9)];
    return { ...row, zwd_m: row.zwd_m + row.background_zwd_m * (0.25 * cloud + 0.1 * rain), cloud, rain };
  });
}

export const globalOf = (result, model = "temperature-humidity") => result.models[model].global;

export function listener() {
  const warnings = [];
  return { warnings, onWarning: (message) => warnings.push(message) };
}

export function expectClose(actual, expected, relative) {
  const [got, wanted] = [actual, expected].map((values) => [values].flat(3));
  expect(got).toHaveLength(wanted.length);
  for (const [i, value] of wanted.entries()) {
    expect(Math.abs(got[i] - value), `${got[i]} against ${value}`).toBeLessThanOrEqual(relative * Math.abs(value));
  }
}

export function expectWithin(actual, expected, tolerance) {
  expect(Math.abs(actual - expected), `${actual} against ${expected}`).toBeLessThanOrEqual(tolerance);
}

/** A synthetic 5° grid of a mild, uniform climate at sea level, 40 m above the ellipsoid. */
export function syntheticGrid({ model = "gpt2w", humidity = 7 } = {}) {
  const season = (mean, annual = 0) => `${mean} ${annual} 0 0 0`;
  const fields = [
    season(101325),
    season(288, -5),
    season(humidity, -1),
    season(-6.5),
    "40 0",
    season(1.25),
    season(0.55),
    season(3),
    season(275, -3),
  ];
  const node = [...fields, ...(model === "gpt3" ? Array(20).fill(0) : [])].join(" ");
  const lines = Array.from(
    { length: 2592 },
    (_, n) => `${87.5 - 5 * Math.floor(n / 72)} ${2.5 + 5 * (n % 72)} ${node}`,
  );
  return `% synthetic\n${lines.join("\n")}\n`;
}
export const gridFile = (options) => scratch("synthetic.grd", syntheticGrid(options));

/** Rows as a site-wise VMF3 file. */
export function vmf3Text(rows, header = "# SYNTHETIC\n") {
  const fixed = (value, width, decimals) => value.toFixed(decimals).padStart(width);
  const line = (row) =>
    `${row.station.padEnd(8)}${fixed(Date.parse(row.time) / 864e5 + 40587, 10, 2)}  0.00125000  0.00055000  2.3000` +
    `${fixed(row.zwd_m, 8, 4)}${fixed(row.pressure_hpa, 9, 2)}${fixed(row.temperature_c, 7, 2)}${fixed(row.vapour_pressure_hpa, 7, 2)}\n`;
  return header + rows.map(line).join("");
}

export function ellText(rows) {
  return [
    ...new Set(
      rows.map(
        (row) => `${row.station} ${row.lat_deg.toFixed(4)} ${row.lon_deg.toFixed(4)} ${row.height_m.toFixed(2)}\n`,
      ),
    ),
  ].join("");
}

/** The same with every number different from node to node, and with all four waves in each field. */
export function wavyGrid() {
  const sizes = [900, 4, 1, 1, [20, 400], 0.01, 0.02, 0.3, 3].flatMap((size) =>
    size.length ? size : Array(5).fill(size),
  );
  const vary = (line, n) =>
    line
      .split(" ")
      .map((text, c) => (c < 2 ? text : (Number(text) + sizes[c - 2] * Math.sin(1.3 * n + c * c)).toFixed(4)))
      .join(" ");
  return syntheticGrid().trim().split("\n").slice(1).map(vary).join("\n");
}

/** The rows as objects, and all warnings as one text. */
export async function readAndWarnings(input, options = {}) {
  const result = await convert({ inputs: [input].flat(), ...options });
  return { ...result, rows: records(csvOf(result)), dropped: result.rows.dropped, said: result.warnings.join("\n") };
}

/** Each of the first rows has the given values, numbers to within the tolerance. */
export function expectRows(rows, expected, tolerance = 1e-4) {
  for (const [i, wanted] of expected.entries()) {
    const near = (key, value) =>
      typeof value === "number" && rows[i][key] !== null && Math.abs(rows[i][key] - value) <= tolerance;
    const got = Object.entries(wanted).map(([key, value]) => [key, near(key, value) ? value : (rows[i][key] ?? null)]);
    expect(Object.fromEntries(got), `row ${i + 1}`).toEqual(wanted);
  }
}

/** Ways in which a text may be saved without a change of meaning. */
export const RESAVED = {
  "with CRLF": (text) => text.replace(/\r?\n/g, "\r\n"),
  "with CR": (text) => text.replace(/\r?\n/g, "\r"),
  "with a byte order mark": (text) => `\ufeff${text}`,
  "as UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "as Windows-1252": (text) => Buffer.from(text, "latin1"),
  "with empty rows": (text) => `\n${text.replace(/\r?\n/g, "\n\n")}`,
  gzipped: (text) => gzipSync(text),
};

/** A row of the native table as the runtime takes it. */
export const inputOf = (row) => ({
  latDeg: row.lat_deg,
  lonDeg: row.lon_deg,
  heightM: row.height_m,
  time: new Date(row.time),
  temperatureC: row.temperature_c,
  vapourPressureHpa: row.vapour_pressure_hpa,
});

/** A summary's last paragraph, on one line. */
export const adviceOf = (summary) => summary.trimEnd().split("\n\n").at(-1).replace(/\s+/g, " ");

/** The flags that a message spells out in full, as options. Of two for one field, the first counts. */
export function flagsAdvisedBy(message) {
  const options = {};
  for (const [, flag, quoted, bare] of message.matchAll(
    /--(column|station-column|lat|lon|height) (?:'([^']+)'|(\S+?)[.,;]?(?=\s|$))/g,
  )) {
    const [key, value] = [flag.replace("-c", "C"), quoted ?? bare];
    if (!flag.endsWith("column")) options[key] = Number(value);
    else if (
      !/NAME|UNIT|#N|^[^=]*$/.test(value) &&
      !options[key]?.some((given) => given.split("=")[0] === value.split("=")[0])
    )
      options[key] = [...(options[key] ?? []), value];
  }
  return options;
}

/** A candidate's errors on held-out rows. */
export const heldOutOf = (result, name = "temperature-humidity") => result.candidates.find((one) => one.name === name);

/** A fit's file in which all that was fitted serves, whatever the verdict. */
export const keepingAll = (file) =>
  JSON.parse(JSON.stringify(file, (key, value) => (/^(withdrawn|behindPublished)/.test(key) ? undefined : value)));

/** A fit's result as the summary shows it, also where a doubt stops the job. */
export const diagnosed = async (options) => (await runFit(options)).result;
