// The background at one site, from one polynomial for each week of the seasonal cycle. A filter asks every few seconds,
// and the waves are so smooth that the polynomial through eight days misses the delay by less than 1e-11 m.
//
// Plain twin: `gptAt`, in models/atmosphere/gpt.ts.
// Tested against it in test/models/atmosphere/fast.test.js.
// Saves: without it, a prediction in the benchmark takes 75 % longer.

import { DAY_MS } from "../../../support/calendar.js";
import type { Conditions } from "../../corrections/conditions.js";
import { askneNordiusZwdM } from "../askne-nordius.js";
import { gptIn, phaseMs, type SiteClimate, seasonOfPhase } from "../gpt.js";

const WEEK_DAYS = 7;
const QUANTITIES = 4;

/** Newton's divided differences of orders 0 to 7, each for all the quantities. */
function weekFrom(climate: SiteClimate, firstDay: number): number[] {
  const table: number[] = [];
  for (let day = 0; day <= WEEK_DAYS; day++) {
    const gpt = gptIn(climate, seasonOfPhase((firstDay + day) * DAY_MS));
    // The delay itself divides by λ + 1, and so need not be smooth.
    const hpaPerM = 1 / askneNordiusZwdM(1, gpt.meanTemperatureK, gpt.decreaseFactor);
    table.push(gpt.temperatureC, gpt.pressureHpa, gpt.vapourPressureHpa, hpaPerM);
  }
  for (let order = 1; order <= WEEK_DAYS; order++) {
    for (let i = table.length - 1; i >= order * QUANTITIES; i--) table[i] = (table[i] - table[i - QUANTITIES]) / order;
  }
  return table;
}

/** A week is made when it is first asked for, and serves in every year. No value depends on what was asked before. */
export function gptByWeek(climate: SiteClimate): (at: Conditions) => void {
  const weeks: number[][] = [];
  return (at) => {
    const day = phaseMs(climate.model, at.timeMs) / DAY_MS;
    const week = Math.floor(day / WEEK_DAYS);
    weeks[week] ??= weekFrom(climate, week * WEEK_DAYS);
    const table = weeks[week];
    let temperatureC = 0;
    let pressureHpa = 0;
    let vapourPressureHpa = 0;
    let hpaPerM = 0;
    for (let order = WEEK_DAYS; order >= 0; order--) {
      const days = day - (week * WEEK_DAYS + order);
      const i = order * QUANTITIES;
      temperatureC = table[i] + days * temperatureC;
      pressureHpa = table[i + 1] + days * pressureHpa;
      vapourPressureHpa = table[i + 2] + days * vapourPressureHpa;
      hpaPerM = table[i + 3] + days * hpaPerM;
    }
    at.backgroundTemperatureC = temperatureC;
    at.backgroundPressureHpa = pressureHpa;
    at.backgroundVapourPressureHpa = vapourPressureHpa;
    at.backgroundZwdM = vapourPressureHpa / hpaPerM;
  };
}
