// One large file as several parts, which threads can read side by side.

import { closeSync, openSync, readSync } from "node:fs";
import { TropofitError } from "../../support/errors.js";
import { type ByteRange, Source } from "../files/source.js";
import { isZip } from "../files/zip.js";
import type { ReadOptions } from "../format.js";
import { type NamedReading, recogniseOnce } from "../read-file.js";
import { LF } from "../text/bytes.js";

const MIN_PART_BYTES = 2 ** 17;
/** How far to look for a line end at which to cut. */
const WINDOW_BYTES = 2 ** 12;
/** Above one, later parts are shorter, so that no thread waits long for the last. */
const TAPER = 1.5;

export function mostPartsOf(size: number): number {
  return Math.floor(size / MIN_PART_BYTES);
}

/** About `count` ranges of whole lines. None if the file is small, or its lines do not stand each for itself. */
export async function partsOf(path: string, size: number, count: number, options: ReadOptions): Promise<ByteRange[]> {
  const parts = Math.min(count, mostPartsOf(size));
  if (parts < 2 || !(await canSplit(path, options))) return [];
  const descriptor = openSync(path, "r");
  try {
    const window = Buffer.alloc(WINDOW_BYTES);
    const shares = Array.from({ length: parts - 1 }, (_, i) => 1 - (1 - (i + 1) / parts) ** TAPER);
    const cuts = shares.flatMap((share) => {
      const near = Math.floor(share * size);
      const lineEnd = window.subarray(0, readSync(descriptor, window, 0, window.length, near)).indexOf(LF);
      return lineEnd < 0 ? [] : [near + lineEnd + 1];
    });
    return cuts.length === 0 ? [] : [0, ...cuts].map((from, i) => ({ from, to: cuts[i] ?? size }));
  } finally {
    closeSync(descriptor);
  }
}

function canSplit(path: string, options: ReadOptions): Promise<boolean> {
  const ask = async (source: Source): Promise<boolean> => {
    if (!source.isPlainText || isZip(source)) return false;
    const { format, head } = await recogniseOnce(source, options);
    return format.splits?.(head, options) ?? false;
  };
  return Source.use(path, ask, { hashed: false }).catch((error: unknown) => {
    // The fault is reported when the file is read in earnest.
    if (error instanceof TropofitError) return false;
    throw error;
  });
}

/** The reading of the whole file. Each part has counted its lines from one. */
export function joinParts(parts: readonly NamedReading[]): NamedReading {
  let linesBefore = 0;
  for (const { batch, lines = 0 } of parts) {
    for (const position of batch?.stations.flatMap(({ positions }) => positions) ?? []) {
      const { name, line } = position.origin;
      if (line !== undefined) position.origin = { name, line: linesBefore + line };
    }
    linesBefore += lines;
  }
  const [first, ...later] = parts;
  return later.length === 0 ? first : { ...first, laterBatches: later.flatMap(({ batch }) => batch ?? []) };
}
