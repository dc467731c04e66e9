import { expect, it } from "vitest";
import { bulkRange } from "../../../src/fit/plot-data/bulk-range.js";

const TAME = [
  [1, 2, 3],
  [-2, 0, 2],
  [2, 3, 4],
];

it("holds every group and the anchor where none is wild", () => {
  expect(bulkRange(TAME, 0)).toEqual([-2, 4]);
  expect(bulkRange(TAME, -10)).toEqual([-10, 4]);
});

it.each([
  ["interval", [-900, 1, 900], [-2.72, 4.72]],
  ["value", [899, 900, 901], [-2, 4.72]],
  ["infinite interval", [-Infinity, 1, Infinity], [-2.72, 4.72]],
])("leaves out a wild %s, and makes room on the side of the cut", (_, wild, range) => {
  expect(bulkRange([...TAME, wild], 0)).toEqual(range.map((end) => expect.closeTo(end)));
});

it("tells the wild one of two groups", () =>
  expect(
    bulkRange(
      [
        [1, 2],
        [1, 900],
      ],
      0,
    )[1],
  ).toBeLessThan(3));

it("does not take groups that sit on the anchor for the bulk", () => {
  expect(bulkRange([[0], [0], [0], [0], [1, 5]], 0)).toEqual([0, 5]);
  expect(bulkRange([[0]], 0)).toEqual([-1, 1]);
});
