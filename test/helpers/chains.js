// Invented coefficient files, each with one feature of the chain.
import { CORRECTIONS, customCorrection } from "../../src/models/corrections/index.js";

export const HOME = { latDeg: 47.91, lonDeg: 11.805, heightM: 50 };

function estimateOf({ parameters, units }, size, more) {
  const values = units.map((unit) => size * (unit === "1" ? 0.05 : 0.002));
  return { parameters, units, values, errorModel: { constantM: 0.01, slope: 0.1 }, ...more };
}

function entryOf(name, { global, groups, ...more } = {}) {
  const model = CORRECTIONS.find((one) => one.name === name) ?? customCorrection(name.split(","));
  const own = Object.entries(groups ?? {}).map(([group, keys], g) => [group, estimateOf(model, 2 + g, keys)]);
  return {
    terms: model.terms,
    global: estimateOf(model, 1, global),
    groups: groups && Object.fromEntries(own),
    ...more,
  };
}

const fileOf = (models, more) => ({
  format: "tropofit-coefficients",
  formatVersion: 3,
  background: { model: "gpt2w", resolutionDeg: null, fingerprint: null },
  models,
  servingOrder: Object.keys(models),
  stationSites: { HOME },
  ...more,
});

const TE = "temperature-humidity";
const WITHDRAWN = { withdrawn: true };
const training = { ranges: { "extra:cloud": [0, 1], "extra:rain": [0, 1] }, months: [1, 4, 7, 10] };
const bySeason = { grouping: [{ kind: "season" }] };
const desert = (everywhere) =>
  fileOf({ [TE]: entryOf(TE) }, { withdrawnPublished: { models: ["temperature"], everywhere } });

export const CHAINS = {
  cloudy: fileOf({ custom: entryOf("T,e,zwd0:cloud") }, { training }),
  twoCustoms: fileOf(
    { custom: entryOf("T,e,zwd0:cloud,zwd0:rain"), "custom-2": entryOf("T,e,zwd0:cloud") },
    { training },
  ),
  local: fileOf({ site: entryOf("site") }),
  annual: fileOf({ custom: entryOf("T,e,annual", { global: { months: [1, 2, 3] } }) }),
  withdrawn: fileOf({
    [TE]: entryOf(TE, { global: WITHDRAWN }),
    temperature: entryOf("temperature", { behindPublished: true }),
  }),
  seasons: fileOf({ [TE]: entryOf(TE, { groups: { DJF: {}, JJA: WITHDRAWN } }) }, bySeason),
  groupsAlone: fileOf({ [TE]: entryOf(TE, { global: WITHDRAWN, groups: { DJF: {} } }) }, bySeason),
  desert: desert(false),
  deserts: desert(true),
};
