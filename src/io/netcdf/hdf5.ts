// NetCDF-4, which is HDF5, through h5wasm. It reads the file in place and by slices.

import { statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import type { Group, Dataset as Hdf5Dataset } from "h5wasm/node";
import { messageOf, TropofitError } from "../../support/errors.js";
import { plural } from "../../support/words.js";
import { tryFile } from "../files/file-errors.js";
import { discardScratch, scratchPath } from "../files/scratch.js";
import {
  type Attributes,
  checkDimensions,
  type Dataset,
  type Fault,
  type OpenDataset,
  sizeOf,
  trimText,
  type ValueType,
  type Variable,
} from "./dataset.js";
import { hasSoundHeaps } from "./global-heaps.js";

const INTEGER = 0;
const FLOAT = 1;
const STRING = 3;
const BOOKKEEPING = ["DIMENSION_LIST", "REFERENCE_LIST"];
/** Deflate packs at most about 1000 to 1, so a file with more values than this a byte does not hold them. */
const MAX_VALUES_PER_BYTE = 1100;

export function isHdf5(bytes: Buffer): boolean {
  return bytes.toString("latin1", 0, 4) === "\x89HDF";
}

export async function openHdf5(path: string, fault: Fault): Promise<OpenDataset> {
  const fileBytes = statSync(path).size;
  if (!hasSoundHeaps(path, fileBytes)) throw fault("the NetCDF-4 file is damaged. Fetch it again");
  const h5wasm = await import("h5wasm/node");
  // Otherwise HDF5 prints its own trace and carries on.
  (await h5wasm.ready).activate_throwing_error_handler();
  const guarded = <T>(work: () => T): T => {
    try {
      return work();
    } catch (error) {
      if (error instanceof TropofitError) throw error;
      const message = messageOf(error);
      if (/filter|plugin/i.test(message) && !/inflate/.test(message)) {
        throw fault(
          "it is damaged, or compressed with a filter that tropofit lacks. Rewrite it with: nccopy -F none -d 1 OLD.nc NEW.nc",
        );
      }
      throw fault(
        `the NetCDF-4 file is ${/truncated/.test(message) ? "cut off" : "cut off or damaged"}. Fetch it again`,
      );
    }
  };
  const file = guarded(() => new h5wasm.File(resolve(path), "r"));
  const close = (): void => void guarded(() => file.close());
  try {
    const maxValues = MAX_VALUES_PER_BYTE * fileBytes;
    const stored = guarded(() => file.keys().map((name) => file.get(name))).filter(
      (item) => item instanceof h5wasm.Dataset,
    );
    const variables = guarded(() => stored.flatMap((item) => variableOf(item, guarded) ?? []));
    for (const { name, shape } of variables) {
      checkDimensions(name, shape, fault);
      if (sizeOf(shape) > maxValues) {
        throw fault(`the header claims ${plural(sizeOf(shape), "value")} of ${name}, more than the file can hold`);
      }
    }
    return { dataset: { variables, attributes: guarded(() => attributesOf(file)) }, close };
  } catch (error) {
    close();
    throw error;
  }
}

/** h5wasm widens each byte of a character attribute to a character of its own. */
function repair(text: string): string {
  if (!/^[\0-\xff\uff80-\uffff]*$/.test(text)) return text;
  const decoded = Buffer.from(text, "latin1").toString();
  return decoded.includes("\ufffd") ? Buffer.from(text, "latin1").toString("latin1") : decoded;
}

function attributesOf(item: Hdf5Dataset | Group): Attributes {
  const attributes = new Map<string, string | number[]>();
  for (const [name, attribute] of Object.entries(item.attrs)) {
    if (BOOKKEEPING.includes(name) || ![INTEGER, FLOAT, STRING].includes(attribute.metadata.type)) continue;
    const { value } = attribute;
    const values = typeof value === "object" ? Array.from((value ?? []) as ArrayLike<unknown>) : [value];
    attributes.set(name, attribute.metadata.type === STRING ? trimText(repair(values.join(" "))) : values.map(Number));
  }
  return attributes;
}

function typeOf({ type, size, signed }: Hdf5Dataset["metadata"]): ValueType {
  if (type === FLOAT) return size === 4 ? "float" : "double";
  if (type !== INTEGER) return "text";
  return `${signed ? "" : "u"}${size === 1 ? "byte" : size === 2 ? "short" : size === 4 ? "int" : "int64"}`;
}

/** A small file that is held in memory, whose variables can only be read whole. HDF5 needs it on disk for a moment. */
export async function readHdf5Whole(content: Buffer, fault: Fault): Promise<Dataset> {
  const path = scratchPath(join(tmpdir(), "tropofit"));
  try {
    tryFile("write", path, () => writeFileSync(path, content, { mode: 0o600 }));
    const { dataset, close } = await openHdf5(path, fault);
    try {
      const variables = dataset.variables.map((variable) => {
        const isText = variable.type === "text";
        const texts = isText ? variable.readText() : [];
        const values = isText
          ? []
          : variable.read(
              variable.shape.map(() => 0),
              variable.shape,
            );
        return { ...variable, read: () => values, readText: () => texts };
      });
      return { ...dataset, variables };
    } finally {
      close();
    }
  } finally {
    discardScratch(path);
  }
}

function variableOf(item: Hdf5Dataset, guarded: <T>(work: () => T) => T): Variable | undefined {
  const attributes = attributesOf(item);
  const { type, size, vlen, chunks } = item.metadata;
  if (
    String(attributes.get("NAME")).startsWith("This is a netCDF dimension but not") ||
    ![INTEGER, FLOAT, STRING].includes(type)
  )
    return undefined;
  const nameIn = (path: string): string => path.replace(/^\/(_nc4_non_coord_)?/, "");
  const name = nameIn(item.path);
  const stored = item.shape ?? [];
  // A coordinate variable is its own dimension.
  const dimensions = stored.map((length, d) => {
    const [scale] = item.get_attached_scales(d);
    return scale ? nameIn(scale) : d === 0 && attributes.has("NAME") ? name : `unnamed_${length}`;
  });
  const isCharacters = type === STRING && size === 1 && !vlen && stored.length > 0;
  const shape = isCharacters ? stored.slice(0, -1) : stored;
  return {
    name,
    dimensions: dimensions.slice(0, shape.length),
    shape,
    attributes,
    type: typeOf(item.metadata),
    attributeTypes: new Map(Object.entries(item.attrs).map(([key, { metadata }]) => [key, typeOf(metadata)])),
    chunks: chunks ?? undefined,
    read: (start, count) =>
      guarded(() => {
        if (sizeOf(count) === 0) return [];
        const values =
          stored.length === 0 ? [Number(item.value)] : item.slice(start.map((first, d) => [first, first + count[d]]));
        return values instanceof BigInt64Array || values instanceof BigUint64Array
          ? Float64Array.from(values, Number)
          : (values as ArrayLike<number>);
      }),
    readText: () =>
      guarded(() => {
        const texts = [item.value as string | string[]].flat();
        const width = isCharacters ? stored[stored.length - 1] : 1;
        const joined = (i: number): string =>
          texts
            .slice(i * width, (i + 1) * width)
            .map((one) => one || "\0")
            .join("");
        return Array.from({ length: texts.length / width }, (_, i) => trimText(repair(joined(i))));
      }),
  };
}
