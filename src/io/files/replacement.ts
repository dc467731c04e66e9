// What an output may replace. docs/reference/outputs.md has the rules.

import { closeSync, openSync, readFileSync, readSync } from "node:fs";
import { constants, gunzipSync } from "node:zlib";
import { listSome, TropofitError } from "../../support/errors.js";
import { stationKey } from "../../support/station-name.js";
import { tryFile } from "./file-errors.js";

const HEAD_BYTES = 65_536;
const COEFFICIENTS = "a coefficient file";
const NORMALS = "normals";

/** Each kind of output, by what its head holds. The first that matches counts. */
const KINDS: readonly (readonly [kind: string, head: RegExp])[] = [
  [COEFFICIENTS, /^\W*\{.*"format":\s*"tropofit-coefficients"/s],
  ["a site file", /^\W*\{.*"format":\s*"tropofit-site"/s],
  [NORMALS, /^\W*\{.*"format":\s*"tropofit-normals"/s],
  ["a validation", /^\{\s*"coefficients": \{\s*"id"/],
  ["a plot", /^<\?xml.*\n<!-- name="generator" content="tropofit"/],
  ["a report", /^<!doctype html>.*name="generator" content="tropofit/s],
  ["exported code", /The zenith wet delay at one site.*\n.*Written by tropofit/],
  ["a summary table", /^(#.*\n)?(model,group,parameter|group,average,approach|name,parameters),/],
  ["a summary table", /^\| (model \| group|group \| average|name \| param)/],
  ["a summary table", /^\\begin\{table\}\n\\caption\{(Coefficients fitted to|Validation of|Held-out errors and gains)/],
  ["residuals", /^(#.*\n)?station,time,lat_deg,.*,(group,predicted_|held_out_published_m)/],
  ["residuals", /^CDF(?=.*tropofit).*(predicted_\w+|held_out_published)_m/s],
  ["rejected rows", /^(#.*\n)?station,time,lat_deg,.*,reason,sensor\n/],
  ["simulated rows", /^(# |CDF.*)SYNTHETIC[^\n]*tropofit simulate/s],
  ["a converted table", /^(#.*\n)?station,time,lat_deg,lon_deg,height_m\b/],
  ["a converted table", /^CDF.*source.{1,12}tropofit/s],
  [
    "predictions",
    /^(station,time,)?zwd_m,sigma_m,background_zwd_m,model,group|^\[\{"(station|zwdM)".*"backgroundZwdM"/,
  ],
  ["a delay file", /Predictions from surface weather by tropofit/],
];

/** A compressed file may be cut off here. */
function textOf(bytes: Buffer): string {
  const isCompressed = bytes[0] === 0x1f && bytes[1] === 0x8b;
  return (isCompressed ? gunzipSync(bytes, { finishFlush: constants.Z_SYNC_FLUSH }) : bytes).toString("utf8");
}

/** Undefined for a file that tropofit did not write. */
export function kindOfFile(path: string): string | undefined {
  const file = tryFile("read", path, () => openSync(path, "r"));
  try {
    const bytes = Buffer.alloc(HEAD_BYTES);
    const head = textOf(bytes.subarray(0, readSync(file, bytes)))
      .slice(0, HEAD_BYTES)
      .replaceAll("\r\n", "\n");
    return KINDS.find(([, pattern]) => pattern.test(head))?.[0];
  } catch {
    return undefined;
  } finally {
    closeSync(file);
  }
}

interface Stored {
  id?: string | null;
  version?: string | null;
  provenance?: object;
  stations?: { name: string; months: { from: string }[] }[];
}

function jsonIn(path: string): Stored | undefined {
  try {
    return JSON.parse(textOf(readFileSync(path)).trimStart());
  } catch {
    return undefined;
  }
}

const timeless = (file: Stored | undefined): string =>
  JSON.stringify({ ...file, provenance: { ...file?.provenance, createdAt: "" } });

function monthsIn({ stations = [] }: Stored = {}): Set<string> {
  return new Set(
    stations.flatMap(({ name, months }) => months.map(({ from }) => `${from.slice(0, 7)} at ${stationKey(name)}`)),
  );
}

/**
 * Fails unless the file at `path`, which is not empty, may be replaced by the one at `staged`. Returns false where it is
 * a release with the same content, which stays as it is.
 */
export function mayReplace(path: string, staged: string): boolean {
  const refusal = (cause: string): TropofitError =>
    new TropofitError(`${path} ${cause}. Write to a new file, or replace it with --force`);
  const [kind, ownKind] = [kindOfFile(path), kindOfFile(staged)];
  if (!kind) throw refusal("exists, and is no output of tropofit");
  const old = kind === COEFFICIENTS || kind === NORMALS ? jsonIn(path) : {};
  if (!old) throw refusal(`holds ${kind} that cannot be read`);
  if (old.id || old.version) {
    if (ownKind === kind && timeless(old) === timeless(jsonIn(staged))) return false;
    throw refusal(`is the release ${[old.id, old.version].filter(Boolean).join(" ")}, and this output differs from it`);
  }
  if (ownKind !== kind) throw refusal(`holds ${kind}, and this output is ${ownKind}`);
  const kept = kind === NORMALS ? monthsIn(jsonIn(staged)) : new Set();
  const lost = [...monthsIn(old)].filter((month) => !kept.has(month));
  if (lost.length > 0) throw refusal(`holds normals of months that the new ones lack: ${listSome(lost, 3)}`);
  return true;
}
