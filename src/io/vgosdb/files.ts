import { dirname, join, posix } from "node:path";
import { LIMITS } from "../../observations/limits.js";
import { messageOf } from "../../support/errors.js";
import { compareText } from "../../support/station-name.js";
import { statOf } from "../files/output.js";
import { Source } from "../files/source.js";
import { newestWrapper } from "./wrapper.js";

export interface SessionFiles {
  wrapper: string;
  /** A file by its path from the wrapper's folder; undefined if it is absent. */
  read(path: string): Promise<Buffer | undefined>;
}

export async function sessionOfWrapper(source: Source): Promise<SessionFiles> {
  const read = async (path: string): Promise<Buffer | undefined> => {
    const full = join(dirname(source.path), path);
    return statOf(full)?.isFile() ? Source.use(full, (file) => file.whole()) : undefined;
  };
  return { wrapper: await source.text(), read };
}

const NEEDED = /(^|\/)([^./][^/]*\.wrp|(Met|TimeUTC|Station)(_[^/]*)?\.nc)$/i;

/** The few small files that are needed stay in memory. Nothing is written, so no entry's path can do harm. */
export async function sessionsInArchive(source: Source): Promise<SessionFiles[]> {
  const { Parser } = await import("tar");
  const files = new Map<string, Buffer[]>();
  let keptBytes = 0;
  let failure: unknown;
  let complete = false;
  const parser = new Parser({
    strict: true,
    filter: (path, entry) => NEEDED.test(path) && "type" in entry && entry.type === "File",
    onReadEntry(entry) {
      const pieces: Buffer[] = [];
      files.set(posix.normalize(entry.path), pieces);
      keptBytes += entry.size;
      entry.on("data", (piece: Buffer) => pieces.push(piece));
    },
  });
  parser.on("error", (error) => (failure ??= error)).on("eof", () => (complete = true));
  for await (const chunk of source.chunks()) {
    if (!complete) parser.write(Buffer.from(chunk));
    if (keptBytes > LIMITS.wholeFileBytes) {
      throw source.error(`its station files exceed the limit of ${LIMITS.wholeFileBytes / 2 ** 20} MiB`);
    }
    if (failure) break;
  }
  parser.end();
  if (failure || !complete) {
    throw source.error(`the archive is cut off or damaged${failure ? ` (${messageOf(failure)})` : ""}. Fetch it again`);
  }

  const wrappers = [...files.keys()].filter((path) => /\.wrp$/i.test(path));
  if (wrappers.length === 0) {
    throw source.error("the archive holds no vgosDB wrapper (.wrp). Unpack it, and give its files or folder");
  }
  return [...new Set(wrappers.map((path) => posix.dirname(path)))].sort(compareText).map((folder) => {
    const content = (path: string): Buffer | undefined => {
      const pieces = files.get(posix.join(folder, path));
      return pieces && Buffer.concat(pieces);
    };
    const names = wrappers.filter((path) => posix.dirname(path) === folder).map((path) => posix.basename(path));
    return {
      wrapper: new TextDecoder().decode(content(newestWrapper(names) ?? "")),
      read: async (path) => content(path),
    };
  });
}
