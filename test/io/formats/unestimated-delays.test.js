// A GNSS program writes its a-priori model where it has nothing to estimate from. That is no reference.
import { describe, expect, it } from "vitest";
import { validate } from "../../../src/index.js";
import { fixture, scratch, textOf } from "../../helpers/files.js";
import { gridFile, RESAVED, read, readAndWarnings } from "../../helpers/jobs.js";

const inCases = (name) => fixture(`cases/delays/${name}`);
const [ESTIMATED, UNESTIMATED] = ["csrs-sca.pos", "csrs-unestimated.pos"].map(inCases);
const totalsOf = (rows) => rows.map(({ ztd_m }) => ztd_m);

describe("CSRS-PPP", () => {
  it.each(Object.entries({ "as it is": (text) => text, ...RESAVED }))(
    "has no epoch in its SCA line, %s",
    async (_, save) => {
      const { rows, warnings, dropped } = await readAndWarnings(scratch("a.pos", save(textOf(ESTIMATED))));
      expect([totalsOf(rows), warnings, dropped]).toEqual([[2.24, 2.2403, 2.2406, 2.2409], [], {}]);
    },
  );

  it("gives no reference where the delay's error is 0 throughout", async () => {
    const options = {
      inputs: [UNESTIMATED],
      met: [inCases("alph-met.csv")],
      grid: gridFile(),
      coefficients: "landskron2016",
    };
    await expect(validate(options)).rejects.toThrow(/csrs-unestimated.pos: .*no estimated delays.*a-priori model/);
  });

  it("says the same of a file without the column TZD", async () => {
    const without = (line) => line.split(/\s+/).toSpliced(19, 1).toSpliced(14, 1).join(" ");
    const text = textOf(ESTIMATED).replace(/^(DIR|BWD|SCA).*/gm, without);
    await expect(read(scratch("a.pos", text))).rejects.toThrow(/no estimated delays \(their column is missing\)/);
  });

  it("passes over such a file among others, and says why", async () => {
    const { rows, said } = await readAndWarnings([ESTIMATED, UNESTIMATED]);
    expect(rows).toHaveLength(4);
    expect(said).toMatch(/^Passed over as having no estimated delays .*: csrs-unestimated.pos.$/);
  });
});

const sinex = (sigma) =>
  [
    "%=TRO 2.00 XXX 2021:183:00000 XXX 2021:182:00000 2021:182:86400 P MIX",
    "+TROP/SOLUTION",
    "*STATION__ ____EPOCH_____   TGEWET   STDDEV   TROTOT   STDDEV",
    ` ALPH      2021:182:00000     0.15    29.99  2251.30   ${sigma}`,
    " ALPH      2021:182:03600     0.15    29.99  2252.40     2.10",
    "-TROP/SOLUTION",
    "%=ENDTRO\n",
  ].join("\n");
const edited = (path, from) => (sigma) => textOf(fixture(path)).replace(from, sigma);
const gipsyx = (sigma) => {
  const text = textOf(fixture("delays/gipsyx.tdp"));
  return text.replace("2.400000000000000e-03", sigma) + text.replaceAll("678369600", "678369900");
};

// Each with the first row's error in the producer's unit: a sound one, one of 30 cm, and zero.
describe.each([
  ["SINEX_TRO", sinex, "15.0", "299.88", "0.00"],
  ["Bernese", edited("delays/bernese.TRP", "0.00110"), "0.01500", "0.30000", "0.00000"],
  ["GAMIT", edited("delays/met_alph.21182", "3.10"), "15.00", "300.00", "0.00"],
  ["COST-716", edited("delays/cost716.txt", / 2\.1(?= )/), " 15.0", " 300.0", " 0.0"],
  ["GipsyX", gipsyx, "1.5e-02", "3.0e-01", "0.0"],
  ["CSRS-PPP", edited("cases/delays/csrs-sca.pos", "0.0040"), "0.0300", "0.5880", "0.0000"],
])("in the output of %s", (_, textWith, sound, large, zero) => {
  const hasDelays = async (sigma, options) =>
    totalsOf(await read(scratch("a.txt", textWith(sigma)), options))
      .slice(0, 2)
      .map(Boolean);

  it("a delay with an error of 15 mm is sound", async () => expect(await hasDelays(sound)).toEqual([true, true]));

  it("a delay with an error of 30 cm is poor", async () => {
    expect(await hasDelays(large)).toEqual([false, true]);
    expect(await hasDelays(large, { screening: false })).toEqual([true, true]);
  });

  it("an error of zero among others means that nothing was estimated", async () =>
    expect(await hasDelays(zero, { screening: false })).toEqual([false, true]));
});

it("keeps the delays of a producer that states no errors", async () => {
  const rows = await read(scratch("a.tro", sinex("0.00").replace("2.10", "0.00")));
  expect(totalsOf(rows)).toEqual([2.2513, 2.2524]);
});
