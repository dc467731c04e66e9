const TYPE_BYTES = [0, 1, 1, 2, 4, 4, 8];

/**
 * netcdfjs refuses a variable that starts beyond 4 GB, as the later ones of a large ERA5 file do. This steps
 * through a 64-bit header, zeroes the upper half of each variable's offset in place, and returns those halves.
 */
export function liftLargeOffsets(header: Buffer): number[] {
  let at = 8;
  const word = (): number => {
    at += 4;
    return header.readUInt32BE(at - 4);
  };
  const skip = (itemBytes: number): void => {
    const items = word();
    at += 4 * Math.ceil((items * itemBytes) / 4);
  };
  const eachNamed = (rest: () => void): void => {
    word();
    for (let left = word(); left > 0; left--) {
      skip(1);
      rest();
    }
  };
  const skipAttributes = (): void => eachNamed(() => skip(TYPE_BYTES[word()] ?? 0));

  const halves: number[] = [];
  eachNamed(word);
  skipAttributes();
  eachNamed(() => {
    skip(4);
    skipAttributes();
    at += 8;
    halves.push(word());
    header.writeUInt32BE(0, at - 4);
    word();
  });
  return halves;
}
