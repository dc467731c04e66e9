// The memory of arrays that have served, for new columns. The system clears fresh memory page by page, which takes
// longer than filling it.
//
// Plain twin: `new Float64Array`.
// Tested against it in test/observations/fast/sort-by-station.test.js.
// Saves: without it, the benchmark's fit takes 22 % longer.

/** Fresh memory comes in large pieces, because many small ones set off the garbage collector again and again. */
const FRESH_VALUES = 2 ** 20;

type Spent = Float64Array | Int32Array;

export class SpareMemory {
  private readonly pieces: { buffer: ArrayBufferLike; from: number; to: number }[] = [];

  /** Nothing may read or write the array afterwards. */
  add({ buffer, byteOffset, byteLength }: Spent): void {
    this.pieces.push({ buffer, from: Math.ceil(byteOffset / 8), to: Math.floor((byteOffset + byteLength) / 8) });
  }

  /** An array with any content. Pieces too short for it are left to the garbage collector. */
  take(length: number): Float64Array {
    for (let piece = this.pieces.at(-1); piece; piece = this.pieces.at(-1)) {
      if (piece.from + length <= piece.to) {
        piece.from += length;
        return new Float64Array(piece.buffer, 8 * (piece.from - length), length);
      }
      this.pieces.pop();
    }
    this.add(new Float64Array(Math.max(length, FRESH_VALUES)));
    return this.take(length);
  }
}
