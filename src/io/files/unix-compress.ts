// Unix compress (.Z): the LZW of Welch (1984). By hand, as Node's zlib lacks it and the output must stream.

const CLEAR = 256;
const OUTPUT_BYTES = 2 ** 18;

export async function* uncompress(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let decoder: Decoder | undefined;
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    rest = Buffer.concat([rest, chunk]);
    if (!decoder && rest.length < 3) continue;
    if (!decoder) [decoder, rest] = [new Decoder(rest[2]), rest.subarray(3)];
    let at = 0;
    while (at + decoder.bits <= rest.length) {
      const end = at + decoder.bits;
      decoder.readGroup(rest, at, end);
      at = end;
      if (decoder.length >= OUTPUT_BYTES) yield decoder.take();
    }
    rest = rest.subarray(at);
  }
  if (!decoder) throw new Error("its header is cut off");
  decoder.readGroup(rest, 0, rest.length);
  yield decoder.take();
}

class Decoder {
  bits = 9;
  length = 0;
  private readonly maxBits: number;
  private readonly firstFree: number;
  private readonly prefix = new Uint16Array(2 ** 16);
  private readonly suffix = Uint8Array.from({ length: 2 ** 16 }, (_, code) => code);
  private readonly size = new Int32Array(2 ** 16).fill(1);
  private readonly output = Buffer.alloc(OUTPUT_BYTES + 8 * 2 ** 16);
  private next: number;
  private previous = -1;
  private initial = 0;

  constructor(flags: number) {
    this.maxBits = flags & 0x1f;
    if (this.maxBits < 9 || this.maxBits > 16) throw new Error("its header is invalid");
    this.firstFree = flags & 0x80 ? CLEAR + 1 : CLEAR;
    this.next = this.firstFree;
  }

  take(): Buffer {
    const bytes = this.output.subarray(0, this.length);
    this.length = 0;
    return bytes;
  }

  /** Codes come in groups of eight. When their width changes, the rest of the group is padding. */
  readGroup(bytes: Buffer, start: number, end: number): void {
    for (let bit = 0; bit + this.bits <= 8 * (end - start); bit += this.bits) {
      const at = start + (bit >> 3);
      const code = ((bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16)) >> (bit & 7)) & ((1 << this.bits) - 1);
      if (code === CLEAR && this.firstFree > CLEAR) {
        [this.bits, this.next, this.previous] = [9, this.firstFree, -1];
        return;
      }
      this.emit(code);
      if (this.next >= 1 << this.bits && this.bits < this.maxBits) {
        this.bits++;
        return;
      }
    }
  }

  private emit(code: number): void {
    const grows = this.previous >= 0 && this.next < 1 << this.maxBits;
    if (code > this.next || (code === this.next && !grows)) throw new Error("it holds an invalid code");
    if (grows) {
      // The new entry ends in this string's first byte. If it is this very string, that is the last one's first.
      this.prefix[this.next] = this.previous;
      this.size[this.next] = this.size[this.previous] + 1;
      this.suffix[this.next] = this.initial;
    }
    for (let i = this.size[code] - 1, link = code; i >= 0; i--, link = this.prefix[link]) {
      this.output[this.length + i] = this.suffix[link];
    }
    this.initial = this.output[this.length];
    this.length += this.size[code];
    if (grows) this.suffix[this.next++] = this.initial;
    this.previous = code;
  }
}
