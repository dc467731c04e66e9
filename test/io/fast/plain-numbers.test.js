import fc from "fast-check";
import { expect, it } from "vitest";
import { readPlainNumbers } from "../../../src/io/fast/plain-numbers.js";
import { readGridFile } from "../../../src/io/grid-file.js";
import { parseGrid } from "../../../src/models/atmosphere/gpt-grid.js";
import { GPT2W, textOf, withReference } from "../../helpers/files.js";

const plainly = (text) => text.split(/\s+/).map((field) => Number(field) + 0);

it("reads plain decimals to the last bit as Number does, and minus zero as zero", () => {
  const decimal = fc.oneof(fc.stringMatching(/^-?\d{1,7}(\.\d{0,8})?$/), fc.constantFrom("-0.00", ".5", "-.25"));
  fc.assert(
    fc.property(fc.array(decimal, { minLength: 1 }), fc.constantFrom(" ", "   "), (fields, gap) => {
      const row = new Float64Array(fields.length);
      expect(readPlainNumbers(fields.join(gap), row)).toBe(true);
      expect([...row]).toEqual(plainly(fields.join(gap)));
    }),
  );
});

it.each(["1 2", "1 2 3 4", "1 2 -", "1 2 .", "1 2 3.4.5", "1 2-3", "1 2 3e1", "1\t2 3", "1 2 0.1234567890123456"])(
  "leaves %j, in place of three plain decimals, to the full reader",
  (text) => expect(readPlainNumbers(text, new Float64Array(3))).toBe(false),
);

withReference("TU Wien's grid", () => {
  it("has the same fingerprint from a file as from its text in the runtime", async () => {
    expect((await readGridFile(GPT2W)).fingerprint).toBe(parseGrid(textOf(GPT2W)).fingerprint);
  });
});
