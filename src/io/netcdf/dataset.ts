import { LIMITS } from "../../observations/limits.js";
import { plural } from "../../support/words.js";

const MOST_DIMENSIONS = 32;

export type Attributes = ReadonlyMap<string, string | number[]>;

export type ValueType = `${"" | "u"}${"byte" | "short" | "int" | "int64"}` | "float" | "double" | "text";

/** A variable of a classic or a NetCDF-4 file. */
export interface Variable {
  name: string;
  /** For text, without the dimension of its characters. */
  dimensions: string[];
  shape: number[];
  attributes: Attributes;
  type: ValueType;
  attributeTypes: ReadonlyMap<string, ValueType>;
  /** The blocks in which the file stores it, if it does. Reading part of one costs as much as all of it. */
  chunks: number[] | undefined;
  /** The stored numbers of a box, last dimension fastest. */
  read(start: readonly number[], count: readonly number[]): ArrayLike<number>;
  readText(): string[];
}

export interface Dataset {
  variables: Variable[];
  attributes: Attributes;
}

export function sizeOf(shape: readonly number[]): number {
  return shape.reduce((product, length) => product * length, 1);
}

export function textAttribute({ attributes }: { attributes: Attributes }, name: string): string | undefined {
  const value = attributes.get(name);
  return typeof value === "string" && value.trim() !== "" ? value.trim() : undefined;
}

/** Some writers store a number as text. */
export function numberAttribute({ attributes }: Variable, name: string): number[] {
  const value = attributes.get(name) ?? [];
  return typeof value === "string" ? (value.match(/\S+/g) ?? []).map(Number) : value;
}

export function trimText(text: string): string {
  const end = text.indexOf("\0");
  return (end < 0 ? text : text.slice(0, end)).trim();
}

/** Makes the error for a fault in the file being read. */
export type Fault = (cause: string) => Error;

export interface OpenDataset {
  dataset: Dataset;
  close(): void;
}

export function checkDimensions(name: string, shape: readonly number[], fault: Fault): void {
  const longest = Math.max(0, ...shape.slice(0, 2 * MOST_DIMENSIONS));
  if (longest <= LIMITS.netcdfDimension && shape.length <= MOST_DIMENSIONS) return;
  throw fault(
    `the header gives ${name} ${plural(shape.length, "dimension")} of up to ${plural(longest, "value")}, above the limit of ${LIMITS.netcdfDimension}. The file may be damaged`,
  );
}
