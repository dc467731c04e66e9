import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { convert } from "../../../src/index.js";
import { fixture, scratch, textOf, zipOf } from "../../helpers/files.js";
import { readAndWarnings } from "../../helpers/jobs.js";

describe("a weather service's archive", () => {
  it.each([
    ["service-html.zip", /Passed over in service-html.zip as holding no observations: 2024.csv\./],
    ["service-nested.zip", /Passed over in service-nested.zip .*: 2024.zip\.\n.*Unpack the outer one/],
  ])("%s names what is passed over", async (name, warning) => {
    const { rows, said } = await readAndWarnings(fixture(`cases/services/${name}`));
    expect(rows).toMatchObject([{ temperature_c: 15.2 }]);
    expect(said).toMatch(warning);
  });

  it("is quiet about its own descriptions, and only about those", async () => {
    expect((await readAndWarnings(fixture("weather/dwd.zip"))).said).not.toMatch(/Passed over/);
    const page = "<html></html>";
    const files = {
      "produkt_a.txt": textOf(fixture("weather/dwd-humidity.txt")),
      "produkt_b.txt": page,
      "Metadaten_Stationsname_99901.html": page,
      "Beschreibung_klima_Element_99901.html": page,
    };
    expect((await readAndWarnings(scratch("a.zip", zipOf(files)))).said).toMatch(/observations: produkt_b.txt\./);
  });
});

it("an archive says which of its files has a header but no rows", async () => {
  const days = ["alph0010.19zpd", "alph0020.19zpd"].map((name) => [name, textOf(fixture(`delays/days/${name}`))]);
  const { said } = await readAndWarnings(scratch("a.zip", zipOf(Object.fromEntries(days))));
  expect(said).toBe("Passed over in a.zip as having a header but no rows: alph0020.19zpd.");
});

describe("an aborted job stops within an archive", () => {
  const lines = Array.from({ length: 20_000 }, (_, i) => `A,${new Date(1e12 + 6e4 * i).toISOString()},0.1\n`);
  const table = `station,time,zwd_m\n${lines.join("")}`;
  const small = (i) => [`${i}.csv`, `station,time,zwd_m\n${lines[i]}`];

  it.each([
    ["of one long file", { "a.csv": table }],
    ["of compressed files", { "a.csv.gz": gzipSync(table), "b.csv.gz": gzipSync(table) }],
    ["of many short files", Object.fromEntries([0, 1, 2, 3, 4, 5].map(small))],
  ])("%s", async (_, files) => {
    const [controller, reason] = [new AbortController(), new Error("enough")];
    // The archive is hashed first, so all later reports come from its files.
    let reportsAtEnd = 0;
    const onProgress = ({ done, total }) => {
      if (done === total && ++reportsAtEnd === 3) controller.abort(reason);
    };
    const inputs = [scratch("a.zip", zipOf(files))];
    await expect(convert({ inputs, onProgress, signal: controller.signal })).rejects.toBe(reason);
    expect(reportsAtEnd).toBe(3);
  });
});
