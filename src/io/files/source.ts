import { createHash, type Hash } from "node:crypto";
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { LIMITS } from "../../observations/limits.js";
import { messageOf, TropofitError } from "../../support/errors.js";
import { sampleBytesOf, utf16Of } from "../text/encoding.js";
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

/** `to` is the first byte beyond it. */
export interface ByteRange {
  from: number;
  to: number;
}

interface SourceOptions {
  onBytes?: OnBytes;
  /** The only bytes to hand on, of a plain text. The head is still that of the whole file. */
  part?: ByteRange | undefined;
  hashed?: boolean;
  /** For a file inside an archive: its bytes, and the archive, against whose size they count. */
  member?: { chunks: Chunks; archive: Source };
}

/** The bytes of a file or of standard input ("-"): hashed as stored, and handed on decompressed. */
export class Source {
  /** As the user gave it, for errors. */
  readonly path: string;
  /** Without folders, for anything that enters a result. */
  readonly name: string;
  /** The first 64 kB or more, decompressed. */
  head: Buffer = Buffer.alloc(0);
  /** The size on disk, of the part if there is one; zero for a pipe. */
  storedBytes = 0;
  /** Doubts that arose in reading it. */
  readonly warnings: string[] = [];
  readonly part: ByteRange | undefined;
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

  private constructor(path: string, { onBytes, part, hashed = true, member }: SourceOptions) {
    this.hash = hashed ? createHash("sha256") : undefined;
    this.path = path === "-" ? "standard input" : path;
    this.name = path === "-" ? "stdin" : basename(path);
    this.outermost = member?.archive ?? this;
    const chunks = member ? this.limited(member.chunks) : path === "-" ? process.stdin : this.fileChunks();
    this.part = part;
    // The archive's bytes are counted already, but its listener must still be able to stop the reading.
    this.onBytes = member ? () => member.archive.onBytes?.(0) : onBytes;
    this.stored = this.counted(chunks);
    this.rest = this.stored;
  }

  /** Whether it is a file whose lines can be found in its stored bytes. */
  get isPlainText(): boolean {
    return this.seekable && !utf16Of(this.head);
  }

  /** The whole content, or the part, once. */
  chunks(): Chunks {
    return this.part ? this.counted(this.rangeChunks(this.part)) : prepend(this.head, this.rest);
  }

  async whole(limitBytes: number = LIMITS.wholeFileBytes): Promise<Buffer> {
    const pieces: Buffer[] = [];
    let length = 0;
    for await (const chunk of this.chunks()) {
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
  }

  private *fileChunks(): Generator<Buffer> {
    const descriptor = tryFile("read", this.path, () => openSync(this.path, "r"));
    this.descriptor = descriptor;
    const stats = fstatSync(descriptor);
    this.seekable = stats.isFile();
    this.storedBytes = this.part ? this.part.to - this.part.from : this.seekable ? stats.size : 0;
    yield* this.rangeChunks(undefined);
  }

  /** Without a range, from where the file stands to its end. */
  private *rangeChunks(range: ByteRange | undefined): Generator<Buffer> {
    const { descriptor = -1 } = this;
    const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
    for (let at = range?.from ?? 0; ; ) {
      const wanted = range ? Math.min(CHUNK_BYTES, range.to - at) : CHUNK_BYTES;
      const length = tryFile("read", this.path, () => readSync(descriptor, buffer, 0, wanted, range ? at : null));
      if (length === 0) return;
      at += length;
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
