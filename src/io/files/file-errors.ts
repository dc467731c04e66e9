import { messageOf, TropofitError } from "../../support/errors.js";

const CAUSES: Record<string, string> = {
  ENOENT: "no such file or folder. Check the path",
  EACCES: "permission denied",
  EPERM: "permission denied",
  EISDIR: "it is a folder, not a file",
  ENOTDIR: "part of the path is not a folder",
  ENOSPC: "the disk is full. Free some space and run again",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file would exceed the size that the system allows",
  EROFS: "the file system is read-only",
};

export function codeOf(error: unknown): string {
  return error instanceof Error && "code" in error ? String(error.code) : "";
}

export function fileError(action: "read" | "write", path: string, error: unknown): TropofitError {
  if (error instanceof TropofitError) return error;
  return new TropofitError(`${path}: cannot ${action} it: ${CAUSES[codeOf(error)] ?? messageOf(error)}`);
}

export function tryFile<T>(action: "read" | "write", path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw fileError(action, path, error);
  }
}

/** A file that holds no observations in any format of ours. Inside a folder or an archive it is passed over. */
export class ForeignFile extends TropofitError {}

/** A table or NetCDF file of other quantities. Inside an archive it is passed over. */
export class OtherQuantities extends TropofitError {}

/** A file of a known format that gives no rows, as a day without data does. Among several files it is passed over. */
export class NoRows extends ForeignFile {
  constructor(
    source: { error(cause: string): Error },
    readonly having = "a header but no rows",
    advice = "It may be cut off",
  ) {
    super(source.error(`the file has ${having}. ${advice}`).message);
  }
}
