import { expect, it } from "vitest";
import { RECORDS, recordOf } from "../../bench/year-trials.mjs";
import * as tropofit from "../../src/index.js";
import { csvFile, GPT2W, records, sharedCase, textOf, withReference } from "../helpers/files.js";

const { fit } = tropofit;

withReference("values on a wrong scale", () => {
  it("takes -9 oktas for gaps, and gives the value of cases/README.md", async () => {
    const result = await fit({ inputs: [sharedCase("files/cloud-minus9.csv")], terms: ["T", "e", "cloud"] });
    expect(result.rows).toMatchObject({ used: 280, dropped: { "no-extra": 20 } });
    expect(result.models.custom.global.values[2]).toBeCloseTo(0.00198, 4);
  });

  it.each([1, 10, 30])("doubts water vapour in cm in one row of %d, and nothing else", async (step) => {
    const rows = records(textOf(sharedCase("files/pwv-cm.csv"))).filter((_, i) => i % step === 0);
    const input = csvFile(rows.map(({ pwv, ...row }) => ({ ...row, IWV: pwv })));
    const { doubts } = await fit({ inputs: [input], grid: GPT2W, model: ["temperature"], screening: false });
    expect(doubts.filter(({ kind }) => kind !== "weak-term")).toMatchObject([
      { kind: "delay-unit", cure: "--column pwv=IWV:cm" },
    ]);
  });

  it.each(["NS2788265", "NS2818969", "NS2856897", "NS2883805", "NS2909210"])(
    "finds a scaled year at %s",
    async (name) => {
      const { oddYears, years } = await recordOf(tropofit, RECORDS[name]);
      expect(await oddYears(years)).toEqual([]);
      expect(await oddYears(years, 2019, (zwdM) => 1.3 * zwdM)).toEqual([2019]);
      expect(await oddYears(years, 2018, (zwdM) => 1.4 * zwdM)).toEqual([2018]);
    },
  );
});
