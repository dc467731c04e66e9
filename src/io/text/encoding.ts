// From a file's bytes to UTF-8, which is all that the readers see.
import { isAscii, isUtf8 } from "node:buffer";

// The ASCII codes that the readers look for.
export const [LF, CR, BLANK, QUOTE, PERCENT, COMMA, MINUS] = [10, 13, 32, 34, 37, 44, 45];
export const [DIGIT_0, DIGIT_9, LETTER_A] = [48, 57, 65];

/** As much as chardet needs. */
const GUESS_BYTES = 2 ** 12;
/** What chardet gives to any encoding in which the bytes are merely valid. */
const NO_EVIDENCE = 10;

export function isEncoding(name: string): boolean {
  try {
    return Boolean(new TextDecoder(name));
  } catch {
    return false;
  }
}

/** Passes UTF-8 on as it is. From the first piece that is something else, it decodes by the given encoding or a guess. */
export class Decoding {
  /** The encoding, if it rests on a guess. */
  guessed: string | undefined;
  private encoding: string | undefined;

  constructor(readonly given: string | undefined) {}

  /** The start of the file, in UTF-8. It settles the encoding unless it is UTF-8 already. */
  async start(head: Buffer): Promise<Buffer> {
    // ASCII in UTF-16 is valid UTF-8 too, and only its zeros tell.
    if (head.includes(0)) {
      const { detect } = await import("chardet");
      this.encoding = [this.given, detect(head.subarray(0, GUESS_BYTES))].find((name): name is string =>
        /^utf-16/i.test(name ?? ""),
      );
    }
    await this.settle(head.length < HEAD_BYTES ? head : head.subarray(0, endOfAscii(head)));
    return this.encoding ? Buffer.from(new TextDecoder(this.encoding).decode(head, { stream: true })) : head;
  }

  async *utf8(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    let decoder: InstanceType<typeof TextDecoder> | undefined;
    for await (const piece of wholeCharacters(chunks)) {
      await this.settle(piece);
      if (this.encoding) decoder ??= new TextDecoder(this.encoding);
      // Without `stream`, Node 20 would also decode Windows-1252 as Latin-1, and lose €, Š and the dashes.
      yield decoder ? Buffer.from(decoder.decode(piece, { stream: true })) : piece;
    }
    if (decoder) yield Buffer.from(decoder.decode());
  }

  private async settle(bytes: Buffer): Promise<void> {
    if (this.encoding || isAscii(bytes) || isUtf8(bytes)) return;
    if (!this.given) this.guessed = await guessEncoding(bytes);
    this.encoding = this.given ?? this.guessed;
  }
}

/** chardet knows prose, so it is shown only the words that are not ASCII, and not a table's numbers and English names. */
async function guessEncoding(bytes: Buffer): Promise<string> {
  const words = new Set(bytes.toString("latin1").split(/[^@-\xff]+/));
  const sample = [...words].filter((word) => /\P{ASCII}/u.test(word)).join(" ");
  const { analyse } = await import("chardet");
  const { name, confidence } = analyse(Buffer.from(`${sample.slice(0, GUESS_BYTES)} `, "latin1"))[0];
  // A few accented letters do not tell the Latin code pages apart, and a few Russian words are too few for chardet.
  const isLatin = name !== "UTF-8" && !/\P{ASCII}{3}/u.test(sample);
  if (isLatin) return "Windows-1252";
  return confidence > NO_EVIDENCE && isEncoding(name) ? name : "Windows-1251";
}

/** Up to the last ASCII byte, no character of UTF-8 is cut in two. */
function endOfAscii(bytes: Buffer): number {
  return bytes.findLastIndex((byte) => byte < 0x80) + 1 || bytes.length;
}

async function* wholeCharacters(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let carried = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const bytes = carried.length > 0 ? Buffer.concat([carried, chunk]) : chunk;
    const end = endOfAscii(bytes);
    carried = Buffer.from(bytes.subarray(end));
    yield bytes.subarray(0, end);
  }
  yield carried;
}

export const HEAD_BYTES = 2 ** 16;
const WIDE_HEAD = { bytes: 2 ** 20, lineBytes: 2 ** 13 };

/** How much of a file's start shows what it is. A wide table needs more to show its header and some rows. */
export function sampleBytesOf(head: Buffer): number {
  let ends = 0;
  for (
    let at = head.indexOf(LF);
    at >= 0 && at < HEAD_BYTES && ends < HEAD_BYTES / WIDE_HEAD.lineBytes;
    at = head.indexOf(LF, at + 1)
  )
    ends++;
  return head.length >= HEAD_BYTES && ends < HEAD_BYTES / WIDE_HEAD.lineBytes ? WIDE_HEAD.bytes : HEAD_BYTES;
}

/** The lines at the start of a text, for telling its format. The last is left off if `more` follows. */
export function headLines(head: Buffer, more: boolean): string[] {
  const sample = head.subarray(0, sampleBytesOf(head));
  const lines = withoutMark(sample.toString()).split(/\r\n?|\n/);
  return (more || sample.length < head.length) && lines.length > 1 ? lines.slice(0, -1) : lines;
}

export function withoutMark(text: string): string {
  return text.replace(/^\uFEFF+/, "");
}
