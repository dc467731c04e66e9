import { createHash, type Hash } from "node:crypto";
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { LIMITS } from "../../observations/limits.js";
import { messageOf, quote, TropofitError } from "../../support/errors.js";
import { Decoding, headLines, sampleBytesOf, withoutMark } from "../text/encoding.js";
import { MissingMarks } from "../text/missing-marks.js";
import { fileError, tryFile } from "./file-errors.js";
import { writeContent } from "./output.js";
import { discardScratch, scratchPath } from "./scratch.js";
import { uncompress } from "./unix-compress.js";

/** Small enough to stay in the processor's cache between hashing and parsing. */
const CHUNK_BYTES = 2 ** 18;

/** A chunk is valid only until the next one is asked for. */
type Chunks = AsyncGenerator<Buffer>;

/** Is told of each chunk, and may hold the reading up or stop it. */
export type OnBytes = (bytes: number) => void | Promise<void>;

interface SourceOptions {
  onBytes?: OnBytes;
  /** Of text that is not Unicode, in place of a guess. */
  encoding?: string | undefined;
  /** Further marks for a gap in a table. */
  missing?: readonly string[] | undefined;
  hashed?: boolean;
  /** For a file inside an archive: its bytes, and the archive, against whose size they count. */
  member?: { chunks: Chunks; archive: Source };
}

/** The bytes of a file or of standard input ("-"): hashed as stored, and handed on decompressed, and as text in UTF-8. */
export class Source {
  /** As the user gave it, for errors. */
  readonly path: string;
  /** Without folders, for anything that enters a result. */
  readonly name: string;
  /** The first 64 kB or more, decompressed. */
  head: Buffer = Buffer.alloc(0);
  /** The size on disk; zero for a pipe. */
  storedBytes = 0;
  /** Doubts that arose in reading it. */
  readonly warnings: string[] = [];
  readonly missing: MissingMarks;
  private readonly decoding: Decoding;
  private textHead: Buffer = Buffer.alloc(0);
  private readonly onBytes: OnBytes | undefined;
  private seekable = false;
  private bytesRead = 0;
  private bytesExpanded = 0;
  private readonly outermost: Source;
  private descriptor: number | undefined;
  private spool: string | undefined;
  private readonly hash: Hash | undefined;
  private readonly stored: Chunks;
  private rest: Chunks;

  /** Opens the path, runs `work` and closes it again. */
  static async use<T>(path: string, work: (source: Source) => Promise<T>, options: SourceOptions = {}): Promise<T> {
    const source = new Source(path, options);
    try {
      await source.start();
      return await work(source);
    } finally {
      await source.stored.return(undefined);
      if (source.descriptor !== undefined) closeSync(source.descriptor);
      if (source.spool) discardScratch(source.spool);
    }
  }

  private constructor(path: string, { onBytes, encoding, missing, hashed = true, member }: SourceOptions) {
    this.hash = hashed ? createHash("sha256") : undefined;
    this.path = path === "-" ? "standard input" : path;
    this.name = path === "-" ? "stdin" : basename(path);
    this.outermost = member?.archive ?? this;
    const chunks = member ? this.limited(member.chunks) : path === "-" ? process.stdin : this.fileChunks();
    this.decoding = new Decoding(member ? member.archive.decoding.given : encoding);
    this.missing = new MissingMarks(member ? member.archive.missing.given : missing);
    // The archive's bytes are counted already, but its listener must still be able to stop the reading.
    this.onBytes = member ? () => member.archive.onBytes?.(0) : onBytes;
    this.stored = this.counted(chunks);
    this.rest = this.stored;
  }

  /** The lines at its start, which show its format. */
  headLines(): string[] {
    return headLines(this.textHead, this.head.length >= sampleBytesOf(this.head));
  }

  /** The whole content, once. */
  chunks(): Chunks {
    return prepend(this.head, this.rest);
  }

  /** The same in UTF-8. */
  textChunks(): Chunks {
    return this.decoding.utf8(this.chunks());
  }

  async text(limitBytes?: number): Promise<string> {
    return withoutMark((await this.whole(limitBytes, this.textChunks())).toString());
  }

  /** Warns, once a file, if a name in it rests on a guess at the encoding. */
  checkName(name: string): void {
    const { guessed } = this.decoding;
    if (!guessed || !/\P{ASCII}/u.test(name) || this.warnings.length > 0) return;
    this.warnings.push(
      `${this.name} is not UTF-8, and its names are read as ${guessed}, as in ${quote(name)}. If that is wrong, give --encoding, or save it as UTF-8.`,
    );
  }

  async whole(limitBytes: number = LIMITS.wholeFileBytes, chunks = this.chunks()): Promise<Buffer> {
    const pieces: Buffer[] = [];
    let length = 0;
    for await (const chunk of chunks) {
      length += chunk.length;
      if (Math.max(length, this.storedBytes) > limitBytes) {
        throw this.error(`it is larger than ${limitBytes / 2 ** 20} MiB, the limit for this kind of file`);
      }
      pieces.push(Buffer.from(chunk));
    }
    return Buffer.concat(pieces);
  }

  /** The path of a plain file with the content, for formats that are not read from start to end. */
  async asFile(): Promise<string> {
    if (this.seekable) return this.path;
    const spool = scratchPath(join(tmpdir(), "tropofit"));
    this.spool = spool;
    await writeContent(spool, this.chunks(), 0o600).catch((error: unknown) => {
      throw fileError("write", spool, error);
    });
    return spool;
  }

  /** Reads what is left, where a compressed file has its checksum. */
  async readToEnd(): Promise<void> {
    while (!(await this.rest.next()).done);
    while (!(await this.stored.next()).done);
  }

  async sha256(): Promise<string> {
    if (!this.hash) throw new Error(`${this.path} was opened without a hash`);
    await this.readToEnd();
    return this.hash.digest("hex");
  }

  /** A line's place, for anything that enters a result. */
  place(line: number): { name: string; line: number } {
    return { name: this.name, line };
  }

  error(cause: string, line?: number): TropofitError {
    return new TropofitError(`${this.path}${line === undefined ? "" : `, line ${line}`}: ${cause}`);
  }

  private async start(): Promise<void> {
    this.head = await takeHead(this.rest);
    // Archives have served a compressed file compressed once more.
    for (let layer = 0; layer < 2 && this.head[0] === 0x1f; layer++) {
      const expand = this.head[1] === 0x8b ? gunzip : this.head[1] === 0x9d ? uncompress : undefined;
      if (!expand) break;
      this.seekable = false;
      this.rest = this.limited(expand(this.chunks()));
      this.head = await takeHead(this.rest);
    }
    this.textHead = await this.decoding.start(this.head);
  }

  private *fileChunks(): Generator<Buffer> {
    const descriptor = tryFile("read", this.path, () => openSync(this.path, "r"));
    this.descriptor = descriptor;
    const stats = fstatSync(descriptor);
    this.seekable = stats.isFile();
    this.storedBytes = this.seekable ? stats.size : 0;
    const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
    for (;;) {
      const length = tryFile("read", this.path, () => readSync(descriptor, buffer));
      if (length === 0) return;
      yield buffer.subarray(0, length);
    }
  }

  private async *counted(chunks: Iterable<Buffer> | AsyncIterable<Buffer>): Chunks {
    for await (const chunk of chunks) {
      this.hash?.update(chunk);
      this.bytesRead += chunk.length;
      await this.onBytes?.(chunk.length);
      yield chunk;
    }
  }

  private async *limited(chunks: Chunks): Chunks {
    const { outermost } = this;
    for (;;) {
      const next = await chunks.next().catch((error: unknown) => {
        if (error instanceof TropofitError) throw error;
        throw this.error(`the compressed file is cut off or damaged (${messageOf(error)}). Fetch it again`);
      });
      if (next.done) return;
      outermost.bytesExpanded += next.value.length;
      const length = outermost.bytesExpanded;
      if (length > LIMITS.decompressedBytes) {
        throw this.error(`it expands beyond the limit of ${LIMITS.decompressedBytes / 2 ** 30} GiB`);
      }
      if (length > Math.max(LIMITS.expansionGraceBytes, LIMITS.expansionRatio * outermost.bytesRead)) {
        throw this.error(
          `it expands more than ${LIMITS.expansionRatio}-fold, the limit. If it is sound, unpack it first`,
        );
      }
      yield next.value;
    }
  }
}

async function takeHead(chunks: Chunks): Promise<Buffer> {
  let head = Buffer.alloc(0);
  while (head.length < sampleBytesOf(head)) {
    const next = await chunks.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  return head;
}

/** Does not close `rest` when its reader stops early, so that the hash can still be completed. */
async function* prepend(head: Buffer, rest: Chunks): Chunks {
  yield head;
  for (let next = await rest.next(); !next.done; next = await rest.next()) yield next.value;
}

export async function* gunzip(chunks: AsyncIterable<Buffer>): Chunks {
  const { createGunzip } = await import("node:zlib");
  const { pipeline, Readable } = await import("node:stream");
  async function* copies(): Chunks {
    for await (const chunk of chunks) yield Buffer.from(chunk);
  }
  // The pipeline passes any failure on to the stream that is read here.
  yield* pipeline(Readable.from(copies(), { highWaterMark: 1 }), createGunzip({ chunkSize: CHUNK_BYTES }), () => {});
}
