// node scripts/make-airports-cloud.mjs AIRPORTS_SKY GRID: makes datasets/airports-cloud.json from its recipe.
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { fit } from "../dist/index.js";
import { formatJson } from "../dist/io/files/json.js";

const dataset = (name) => fileURLToPath(new URL(`../datasets/${name}`, import.meta.url));
const [input, grid] = process.argv.slice(2);
const fitted = await fit({ config: dataset("airports-cloud.recipe.json"), inputs: [input], grid });
const published = JSON.parse(readFileSync(dataset("landskron2016-sigma.json"), "utf8"));

const { format, formatVersion, id, version, background, uncorrected, typicalAnomalies, training, rows, comparisons } =
  fitted;
const { stationSpans: _, credits, ...provenance } = fitted.provenance;
const file = {
  ...{ format, formatVersion, id, version, background },
  models: { ...fitted.models, ...published.models },
  servingOrder: ["custom", "temperature-humidity", "temperature"],
  ...{ comparisons, uncorrected, typicalAnomalies, training, rows },
  provenance: {
    ...provenance,
    credits: [
      "The model custom was fitted to delays converted from the precipitable water of TMY3 (NREL) at 828 airports of the United States. Its extra, cloud, is the sky's total cover from 0 to 1.",
      "The other models are the published values of Landskron, Möller, Hofmeister, Böhm and Weber (2016), with the error models of landskron2016-sigma.",
      ...credits,
    ],
  },
};
writeFileSync(dataset("airports-cloud.json"), formatJson(file));
