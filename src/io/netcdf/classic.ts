// Classic and 64-bit offset files. netcdfjs parses the header. The data are decoded here, because it returns
// padding as values, bytes unsigned, fails on a lone short record variable, and needs the whole file in memory.

import { isUtf8 } from "node:buffer";
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { NetCDFReader } from "netcdfjs";
import { LIMITS } from "../../observations/limits.js";
import { messageOf } from "../../support/errors.js";
import { plural } from "../../support/words.js";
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
import { liftLargeOffsets } from "./large-offsets.js";

export interface Bytes {
  size: number;
  /** Valid until the next call. */
  at(position: number, length: number): Buffer;
}

type Header = NetCDFReader["header"];

const TYPES: Record<string, { bytes: number; get(view: DataView, at: number): number } | undefined> = {
  byte: { bytes: 1, get: (view, at) => view.getInt8(at) },
  char: { bytes: 1, get: (view, at) => view.getUint8(at) },
  short: { bytes: 2, get: (view, at) => view.getInt16(at) },
  int: { bytes: 4, get: (view, at) => view.getInt32(at) },
  float: { bytes: 4, get: (view, at) => view.getFloat32(at) },
  double: { bytes: 8, get: (view, at) => view.getFloat64(at) },
};
const STREAMING = 0xffffffff;
const WINDOW_BYTES = 2 ** 14;

export function openClassic(path: string, fault: Fault): OpenDataset {
  const descriptor = openSync(path, "r");
  let window = Buffer.alloc(WINDOW_BYTES);
  let [from, to] = [0, 0];
  // Records interleave the variables, so neighbouring reads are served from one window.
  const at = (position: number, length: number): Buffer => {
    if (position < from || position + length > to) {
      if (window.length < length) window = Buffer.allocUnsafe(length);
      [from, to] = [position, position + readSync(descriptor, window, 0, Math.max(length, WINDOW_BYTES), position)];
    }
    return window.subarray(position - from, position - from + length);
  };
  try {
    return {
      dataset: classicDataset({ size: fstatSync(descriptor).size, at }, fault),
      close: () => closeSync(descriptor),
    };
  } catch (error) {
    closeSync(descriptor);
    throw error;
  }
}

function readHeader(bytes: Bytes, fault: Fault): { header: Header; highOffsets: number[] } {
  if (bytes.size > 3 && bytes.at(0, 4)[3] === 5) {
    throw fault("this is a CDF-5 file, which tropofit does not read. Convert it with: nccopy -k nc4 OLD.nc NEW.nc");
  }
  for (let length = 2 ** 16; ; length *= 16) {
    const start = Buffer.from(bytes.at(0, Math.min(bytes.size, length)));
    try {
      const highOffsets = start[3] === 2 ? liftLargeOffsets(start) : [];
      return { header: new NetCDFReader(Uint8Array.from(start)).header, highOffsets };
    } catch (error) {
      const short = error instanceof RangeError;
      if (short && length < Math.min(bytes.size, LIMITS.netcdfHeaderBytes)) continue;
      const cause = !short
        ? `is damaged (${messageOf(error)})`
        : length < bytes.size
          ? `is above the limit of ${LIMITS.netcdfHeaderBytes / 2 ** 20} MiB`
          : "is cut off or damaged";
      throw fault(`the NetCDF header ${cause}. Fetch the file again`);
    }
  }
}

function attributesOf(list: Header["globalAttributes"]): Attributes {
  // netcdfjs gives one character a byte.
  const tidy = ({ type, value }: Header["globalAttributes"][number]): string | number[] =>
    typeof value === "string"
      ? trimText(utf8(value))
      : [value].flat().map((one) => (type === "byte" ? (one << 24) >> 24 : one));
  return new Map(list.map((attribute) => [attribute.name, tidy(attribute)]));
}

function utf8(bytewise: string): string {
  return textIn(Buffer.from(bytewise, "latin1"));
}

/** The format asks for UTF-8, but some writers use Latin-1. */
function textIn(bytes: Buffer, start = 0, end = bytes.length): string {
  return bytes.toString(isUtf8(bytes.subarray(start, end)) ? "utf8" : "latin1", start, end);
}

export function classicDataset(bytes: Bytes, fault: Fault): Dataset {
  const { header, highOffsets } = readHeader(bytes, fault);
  const { dimensions = [], variables = [], recordDimension } = header;
  const layouts = variables.map((variable, i) => {
    const type = TYPES[variable.type];
    if (!type || variable.dimensions.some((id, place) => !dimensions[id] || (place > 0 && id === recordDimension.id))) {
      throw fault(`the NetCDF header is damaged at the variable ${variable.name}. Fetch the file again`);
    }
    const inner = variable.dimensions.slice(variable.record ? 1 : 0).map((id) => dimensions[id].size);
    return {
      variable,
      type,
      inner,
      begin: variable.offset + 2 ** 32 * (highOffsets[i] ?? 0),
      slab: sizeOf(inner) * type.bytes,
    };
  });
  const inRecords = layouts.filter(({ variable }) => variable.record);
  // Slabs are padded to four bytes, unless there is only one record variable.
  const recordBytes = inRecords.reduce(
    (sum, { slab }) => sum + (inRecords.length > 1 ? 4 * Math.ceil(slab / 4) : slab),
    0,
  );
  const records =
    recordDimension.length === STREAMING
      ? Math.floor((bytes.size - inRecords[0]?.begin) / recordBytes)
      : recordDimension.length;

  const made = layouts.map(({ variable, type, inner, begin, slab }): Variable => {
    const shape = variable.record ? [records, ...inner] : inner;
    checkDimensions(variable.name, shape, fault);
    const end = begin + slab + (variable.record ? (records - 1) * recordBytes : 0);
    if (!(end <= bytes.size) && sizeOf(shape) !== 0) {
      throw fault(
        `the header claims ${plural(sizeOf(shape), "value")} of ${variable.name}, more than the file holds. It is cut off or damaged; fetch it again`,
      );
    }
    const strides = shape.map((_, d) =>
      variable.record && d === 0 ? recordBytes : type.bytes * sizeOf(shape.slice(d + 1)),
    );
    const read = (start: readonly number[], count: readonly number[]): Float64Array => {
      const values = new Float64Array(sizeOf(count));
      let next = 0;
      const copy = (d: number, position: number): void => {
        if (d < shape.length - 1 || (d < shape.length && strides[d] !== type.bytes)) {
          for (let i = 0; i < count[d]; i++) copy(d + 1, position + (start[d] + i) * strides[d]);
          return;
        }
        const run = bytes.at(position + (start[d] ?? 0) * type.bytes, (count[d] ?? 1) * type.bytes);
        const view = new DataView(run.buffer, run.byteOffset, run.length);
        for (let at = 0; at < run.length; at += type.bytes) values[next++] = type.get(view, at);
      };
      if (values.length > 0) copy(0, begin);
      return values;
    };
    const isText = variable.type === "char";
    const kept = isText ? Math.max(0, shape.length - 1) : shape.length;
    return {
      name: utf8(variable.name),
      dimensions: variable.dimensions.slice(0, kept).map((id) => utf8(dimensions[id].name)),
      shape: shape.slice(0, kept),
      attributes: attributesOf(variable.attributes),
      type: isText ? "text" : (variable.type as ValueType),
      attributeTypes: new Map(
        (variable.attributes as Header["globalAttributes"]).map(({ name, type }) => [name, type as ValueType]),
      ),
      chunks: undefined,
      read,
      readText() {
        const characters = Buffer.from(
          Uint8Array.from(
            read(
              shape.map(() => 0),
              shape,
            ),
          ),
        );
        const width = shape.at(-1) ?? 1;
        return Array.from({ length: characters.length / width }, (_, i) =>
          trimText(textIn(characters.subarray(i * width, (i + 1) * width))),
        );
      },
    };
  });
  return { variables: made, attributes: attributesOf(header.globalAttributes) };
}
