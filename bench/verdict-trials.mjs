// Trials of the verdicts on synthetic networks, where the truth is known. Each returns the comparisons that it judges.
import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { MODEL, SCATTER, simulations, TRUTH } from "./networks.mjs";

/** Each of the two files of `equalFiles` is this far from the true M2, which costs it about 3 %. */
const FILE_ERROR = 0.002;

const only = (results, keeps) => results.flatMap(({ comparisons }) => comparisons).filter(keeps);

async function againstPublished({ fit }, network, runs) {
  const results = await simulations(network, runs, (input) => fit({ ...input, ...network.options }));
  return only(results, ({ against, group }) => against === "published" && group === null);
}

/** The sites are made alike, so that no group has anything of its own to find. */
const groupsWith =
  (options) =>
  async ({ fit }, network, runs) => {
    if (network.sites.length === 1) return [];
    const alike = { ...network, m2Spread: 0 };
    const results = await simulations(alike, runs, (input) => fit({ ...input, ...network.options, ...options }));
    return only(results, ({ against, group }) => against === "global" && group !== null);
  };

async function equalFiles({ fit, validate }, network, runs) {
  const [template] = await simulations(network, 1, fit);
  const fileOf = (folder, name, m2) => {
    const file = structuredClone(template);
    file.models[MODEL].global.values = [TRUTH[0], m2];
    writeFileSync(join(folder, name), JSON.stringify(file));
    return join(folder, name);
  };
  const results = await simulations(network, runs, (input) => {
    const folder = dirname(input.inputs[0]);
    const coefficients = [
      fileOf(folder, "high.json", TRUTH[1] + FILE_ERROR),
      fileOf(folder, "low.json", TRUTH[1] - FILE_ERROR),
    ];
    return validate({ ...input, coefficients });
  });
  return only(results, ({ against, group }) => against.startsWith("low") && group === null);
}

/** In these, every "better" is a false alarm. */
export const NO_DIFFERENCE = {
  published: againstPublished,
  stations: groupsWith({ by: ["station"] }),
  "stations shrunk": groupsWith({ by: ["station"], shrink: true }),
  bands: groupsWith({ by: ["latitude:60"] }),
  "bands shrunk": groupsWith({ by: ["latitude:60"], shrink: true }),
  "two files": equalFiles,
};

/** Moves the true M2 until the true values beat the published ones by `gain`. Normal errors add in squares. */
export const trueGain = (gain) => (tropofit, network, runs) => {
  const leftM = Math.hypot(SCATTER.aloftM, (network.m2Spread ?? 0) * SCATTER.vapourHpa);
  const m2Shift = (leftM * Math.sqrt(1 / (1 - gain) ** 2 - 1)) / SCATTER.vapourHpa;
  return againstPublished(tropofit, { ...network, m2Shift }, runs);
};

export async function shareOfBetter(tropofit, trial, network, runs) {
  const comparisons = await trial(tropofit, network, runs);
  const better = comparisons.filter(({ verdict }) => verdict === "better");
  return { verdicts: comparisons.length, share: better.length / comparisons.length };
}

// None has a level or seasons of its own, for which a doubt would withhold the advice in any case.
const GROUPS = [
  {},
  { robust: "huber" },
  ...[["month"], ["latitude:30"], ["latitude:60"], ["latitude:90", "month"]].flatMap((by) => [
    { by },
    { by, shrink: true },
  ]),
];
const TWENTY_SET_UPS = ["e", "T,e"].flatMap((terms) =>
  GROUPS.map((own, g) => [`${terms} ${g}`, { terms: terms.split(","), ...own }]),
);

/** The share of simulations in which `compare` advises one of twenty set-ups. */
export async function shareAdvised({ compare }, network, runs) {
  const candidates = Object.fromEntries(TWENTY_SET_UPS);
  const results = await simulations(network, runs, ({ inputs, screening }) =>
    compare({ inputs, screening, candidates }),
  );
  return results.filter(({ recommendation: { use, otherwise } }) => use !== otherwise).length / runs;
}
