// Each year against the others, at the stations that it shares with them. docs/reference/doubts.md has the method.

import { DAY_MS } from "../../support/calendar.js";
import { groupBy, lazilyBy, sumOf } from "../../support/collections.js";
import { dot } from "../algebra/vectors.js";
import { columnOf } from "../blocks/design.js";
import { areasOf } from "../blocks/sites.js";
import { inSlices, type Months, type StationMonth, UNIT_OF } from "../blocks/station-months.js";
import type { Loss } from "../fast/block-sums.js";

/** How sound years differ, as standard deviations. Those of the bias are in units of the scatter. */
const USUAL = {
  bias: { everywhere: 0.04, inAnArea: 0.14, betweenSeasons: 0.4 },
  logScatter: { everywhere: 0.06, inAnArea: 0.07, betweenSeasons: 0.35 },
  logLevel: { everywhere: 0.012, inAnArea: 0.02, betweenSeasons: 1 },
};
/** In those standard deviations. */
const LIMIT = 4;
/** The level is judged only where the bias, with the same sign, has come so far. */
const LEAST_BIAS_OF_A_LEVEL = 2;
/** How a spell of weather moves the level's logarithm. */
const LEVEL_OF_A_DRAW = 0.25;
const WEATHER_MEMORY_MS = 5 * DAY_MS;
/** A shorter part of a month scatters less about its own mean. */
const LEAST_DRAWS_FOR_A_SCATTER = 5;
/** A few hours that spill into the next year may be one storm. */
const LEAST_DRAWS_OF_A_YEAR = 4;
/** Keeps rounding from counting in rows without noise. */
const LEAST_SCATTER_M = 0.001;

export interface Year {
  year: number;
  rows: number;
  stations: number;
  /** Of the published values' differences, about each station's monthly mean. */
  scatterM: number | null;
  /** The mean difference less that of the other years, and the scatter over theirs. Null where no station is shared. */
  biasM: number | null;
  scatterRatio: number | null;
  isOdd: boolean;
}

/** One or more of a station's months. */
interface Pool {
  /** How many independent draws of the weather they are worth. */
  draws: number;
  biasM: number;
  /** About each month's own bias, and their degrees of freedom. */
  squares: number;
  freedom: number;
}

interface Cell extends Pool {
  month: StationMonth;
  year: number;
  /** Of the published values' differences. */
  meanSquare: number;
}

function drawsIn({ n, firstMs, lastMs }: StationMonth): number {
  return Math.min(n, 1 + (lastMs - firstMs) / WEATHER_MEMORY_MS);
}

/** Returns a function that counts the areas of some months, and the draws of the weather in them. Neighbours share theirs. */
export function independenceIn(all: Months): (some: Months) => { areas: number; draws: number } {
  const areaOf = areasOf([...new Set(all.map(({ site }) => site))]);
  return (some) => {
    const allDraws = sumOf(some, drawsIn);
    // An area with most of the stations decides the mean nearly alone (Kish 1965).
    const shares = [...groupBy(some, ({ site }) => areaOf.get(site)).values()].map((own) => {
      const byMonth = new Map<number, number>();
      for (const month of own) byMonth.set(month.month, Math.max(byMonth.get(month.month) ?? 0, drawsIn(month)));
      return { share: sumOf(own, drawsIn) / allDraws, draws: sumOf(byMonth.values(), Number) };
    });
    return {
      areas: 1 / sumOf(shares, ({ share }) => share ** 2),
      draws: 1 / sumOf(shares, ({ share, draws }) => share ** 2 / draws),
    };
  };
}

function poolOf(cells: readonly Cell[]): Pool {
  const pool = { draws: 0, biasM: 0, squares: 0, freedom: 0 };
  for (const cell of cells) {
    pool.draws += cell.draws;
    pool.biasM += cell.draws * cell.biasM;
    pool.squares += cell.squares;
    pool.freedom += cell.freedom;
  }
  pool.biasM /= pool.draws;
  return pool;
}

/** The years in their order, or none for rows of a single year. The losses are those of the published values, which no year has moved. */
export async function judgeYears(
  months: Months,
  lossIn: (month: StationMonth) => Loss,
  pause: () => Promise<void>,
): Promise<Year[]> {
  if (months.every((month) => UNIT_OF.year(month) === UNIT_OF.year(months[0]))) return [];
  const cells: Cell[] = [];
  await inSlices(months, pause, (slice) => {
    for (const month of slice) {
      const { squares, residual } = lossIn(month);
      const draws = drawsIn(month);
      const freedom = draws < LEAST_DRAWS_FOR_A_SCATTER ? 0 : month.n - 1;
      const about = freedom && Math.max(freedom * LEAST_SCATTER_M ** 2, squares - residual ** 2 / month.n);
      const [biasM, meanSquare] = [-residual / month.n, squares / month.n];
      cells.push({ month, year: UNIT_OF.year(month), biasM, meanSquare, squares: about, freedom, draws });
    }
  });
  const byYear = [...groupBy(cells, ({ year }) => year)].sort(([a], [b]) => a - b);
  const compare = comparer(cells, independenceIn(months));
  // A spoilt year also shifts what the others are compared with, so the worst is set aside first.
  const odd = new Set<number>();
  for (;;) {
    const judged = byYear.map(([year, own]) => ({ year, own, ...compare(own, odd) }));
    const left = judged.filter(({ year }) => !odd.has(year));
    const compared = left.filter(({ size }) => size > 0);
    if (compared.some(({ size }) => size > LIMIT)) {
      // Two years differ from each other alike, so the published values decide between them.
      const by = compared.length > 2 ? "size" : "misfit";
      const worst = compared.reduce((a, b) => (b[by] >= a[by] ? b : a));
      odd.add(worst.year);
      continue;
    }
    return judged.map(({ year, own, biasM, scatterRatio }) => {
      const { squares, freedom } = poolOf(own);
      return {
        year,
        rows: sumOf(own, ({ month }) => month.n),
        stations: new Set(own.map(({ month }) => month.station)).size,
        scatterM: finiteOrNull(Math.sqrt(squares / freedom)),
        biasM: finiteOrNull(biasM),
        scatterRatio: finiteOrNull(scatterRatio),
        isOdd: odd.has(year),
      };
    });
  }
}

function finiteOrNull(value: number): number | null {
  return Number.isFinite(value) ? value : null;
}

function meanDelayM(month: StationMonth): number {
  const [ones, background, anomaly] = (["offset", "zwd0", "zwd-anomaly"] as const).map((quantity) =>
    columnOf(month, quantity, false),
  );
  return (dot(ones, background) + dot(ones, anomaly)) / month.n;
}

/**
 * The logarithm of the factor between the delays of some months and those of their peers. A wet year raises the delays and
 * a moist surface the published values, where a wrong scale shows with and without them. So half of their change is taken off.
 */
function logLevelOf(
  pairs: readonly { cell: Cell; peers: readonly Cell[] }[],
  delayIn: (month: StationMonth) => number,
): number {
  const meanOf = (cells: readonly Cell[], pick: (cell: Cell) => number): number =>
    sumOf(cells, (cell) => cell.draws * pick(cell)) / sumOf(cells, ({ draws }) => draws);
  const changeOf = (pick: (cell: Cell) => number): number =>
    Math.log(
      sumOf(pairs, ({ cell }) => cell.draws * pick(cell)) /
        sumOf(pairs, ({ cell, peers }) => cell.draws * meanOf(peers, pick)),
    );
  return changeOf(({ month }) => delayIn(month)) - changeOf(({ month, biasM }) => delayIn(month) + biasM) / 2;
}

/** `size` is the largest difference, in the standard deviations of sound years. `misfit` is the published values' mean square. */
type Comparer = (
  year: readonly Cell[],
  odd: ReadonlySet<number>,
) => { biasM: number; scatterRatio: number; size: number; misfit: number };

/** A month meets the same month of its station's other years, or where there is none, all their months. */
function comparer(cells: readonly Cell[], independenceOf: ReturnType<typeof independenceIn>): Comparer {
  const byStation = groupBy(cells, ({ month }) => month.station);
  const delayIn = lazilyBy(meanDelayM);
  return (own, odd) => {
    const pairs = [...groupBy(own, ({ month }) => month.station)].flatMap(([station, ofStation]) => {
      const others = (byStation.get(station) ?? []).filter(({ year }) => year !== own[0].year && !odd.has(year));
      const seasons = groupBy(others, ({ month }) => month.month % 12);
      return (others.length > 0 ? ofStation : []).map((cell) => {
        const same = seasons.get(cell.month.month % 12);
        const peers = same ?? others;
        return { cell, peers, usual: poolOf(peers), isSameSeason: same !== undefined, years: same?.length ?? 1 };
      });
    });
    type Pair = (typeof pairs)[number];
    const draws = sumOf(pairs, ({ cell }) => cell.draws);
    const mean = (pick: (pair: Pair) => number): number => sumOf(pairs, (pair) => pair.cell.draws * pick(pair)) / draws;
    const withScatter = pairs.filter(({ usual }) => usual.freedom > 0);
    const usualSquares = sumOf(withScatter, ({ cell, usual }) => (cell.freedom * usual.squares) / usual.freedom);
    const usualScatterM = Math.sqrt(
      sumOf(withScatter, ({ usual }) => usual.squares / usual.freedom) / withScatter.length,
    );
    const biasM = mean(({ cell, usual }) => cell.biasM - usual.biasM);
    const scatterRatio = Math.sqrt(sumOf(withScatter, ({ cell }) => cell.squares) / usualSquares);

    const independent = independenceOf(pairs.map(({ cell }) => cell.month));
    const ofTheOthers = {
      years: mean(({ years }) => 1 / years),
      draws: mean(({ cell, usual }) => cell.draws / usual.draws),
    };
    const otherSeasons = mean(({ isSameSeason }) => Number(!isSameSeason));
    const calendarMonths = new Set(pairs.map(({ cell }) => cell.month.month)).size;
    const spreadOf = ({ everywhere, inAnArea, betweenSeasons }: typeof USUAL.bias, ofADraw: number): number =>
      Math.sqrt(
        (1 + ofTheOthers.years) * (everywhere ** 2 + inAnArea ** 2 / independent.areas) +
          ((1 + ofTheOthers.draws) * ofADraw ** 2) / independent.draws +
          (otherSeasons * betweenSeasons) ** 2 * (1 / independent.areas + 1 / calendarMonths),
      );
    const ofBias = biasM / usualScatterM / spreadOf(USUAL.bias, 1);
    // A bias is the published values less the delays.
    const logLevel = Math.abs(ofBias) > LEAST_BIAS_OF_A_LEVEL ? -Math.sign(ofBias) * logLevelOf(pairs, delayIn) : 0;
    const sizes = [
      ofBias,
      Math.max(0, logLevel) / spreadOf(USUAL.logLevel, LEVEL_OF_A_DRAW),
      Math.log(scatterRatio) / spreadOf(USUAL.logScatter, 0.6),
    ];
    const isJudged = independent.draws >= LEAST_DRAWS_OF_A_YEAR;
    const misfit = mean(({ cell }) => cell.meanSquare);
    return { biasM, scatterRatio, misfit, size: isJudged ? Math.max(...sizes.map((size) => Math.abs(size) || 0)) : 0 };
  };
}
