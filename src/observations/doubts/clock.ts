// The air is warmest in the early afternoon everywhere, so the temperature's daily cycle shows a clock that is hours off.
import { DAY_MS } from "../../support/calendar.js";
import type { Days } from "../screening/days.js";
import { type Stretch, stretchesOf } from "../screening/stretches.js";
import type { Series } from "../table.js";
import { type Doubt, doubtAbout } from "./doubt.js";

/** At 900 stations the first harmonic peaked between 12.8 and 16.4 h of solar time. */
const USUAL_PEAK_H = 14.6;
/** A whole record is judged more finely than a month of it. */
const RECORD = { limitH: 2.7, amplitudeK: 1, days: 20 };
const MONTH = { limitH: 4.5, amplitudeK: 2, days: 4 };
const BLOCK = { days: 30, leastSampledDays: 10, run: 2 };
/** More days, or rows in a day, add time and no certainty. */
const MOST = { days: 240, rowsInADay: 24 };

/** The normal equations of the temperature on the cosine and the sine of the hour, each less its day's mean. */
class DailyCycle {
  days = 0;
  private cc = 0;
  private cs = 0;
  private ss = 0;
  private ct = 0;
  private st = 0;

  addDay(timeMs: Float64Array, temperatureC: Float64Array, start: number, end: number): void {
    const step = Math.ceil((end - start) / MOST.rowsInADay);
    let n = 0;
    let c = 0;
    let s = 0;
    let t = 0;
    for (let row = start; row < end; row += step) {
      if (Number.isNaN(temperatureC[row])) continue;
      const angle = 2 * Math.PI * (timeMs[row] / DAY_MS - Math.floor(timeMs[row] / DAY_MS));
      const cos = Math.cos(angle);
      const sin = Math.sin(angle);
      n++;
      c += cos;
      s += sin;
      t += temperatureC[row];
      this.cc += cos * cos;
      this.cs += cos * sin;
      this.ss += sin * sin;
      this.ct += cos * temperatureC[row];
      this.st += sin * temperatureC[row];
    }
    if (n === 0) return;
    this.cc -= (c * c) / n;
    this.cs -= (c * s) / n;
    this.ss -= (s * s) / n;
    this.ct -= (c * t) / n;
    this.st -= (s * t) / n;
    this.days++;
  }

  add(other: DailyCycle): this {
    for (const key of ["days", "cc", "cs", "ss", "ct", "st"] as const) this[key] += other[key];
    return this;
  }

  /** By how many hours the peak is late, if the rule finds that too much; else zero. */
  lateH(lonDeg: number, rule: typeof RECORD): number {
    const { cc, cs, ss, ct, st } = this;
    const determinant = cc * ss - cs * cs;
    // Fewer than three epochs a day, or those of daylight alone, leave the phase open.
    if (this.days < rule.days || !(determinant > this.days ** 2)) return 0;
    const [cos, sin] = [(ss * ct - cs * st) / determinant, (cc * st - cs * ct) / determinant];
    const hours = (12 / Math.PI) * Math.atan2(sin, cos) + lonDeg / 15 - USUAL_PEAK_H;
    const lateH = hours - 24 * Math.round(hours / 24);
    return Math.hypot(cos, sin) > rule.amplitudeK && Math.abs(lateH) > rule.limitH ? lateH : 0;
  }
}

export function clockDoubts(series: Series, { count, firstRows }: Days): Doubt[] {
  const { timeMs, site } = series;
  const { temperatureC } = series.columns;
  if (!temperatureC || count < MONTH.days) return [];
  const step = Math.ceil(count / MOST.days);
  const length = Math.max(BLOCK.days, BLOCK.leastSampledDays * step);
  const blocks = Array.from({ length: Math.max(1, Math.round(count / length)) }, () => new DailyCycle());
  for (let day = 0; day < count; day += step) {
    const block = blocks[Math.min(blocks.length - 1, Math.floor(day / length))];
    block.addDay(timeMs, temperatureC, firstRows[day], firstRows[day + 1]);
  }
  const doubt = ({ start, end }: Stretch, rule: typeof RECORD): Doubt[] => {
    const lateH = blocks
      .slice(start, end)
      .reduce((sum, block) => sum.add(block), new DailyCycle())
      .lateH(site.lonDeg, rule);
    if (lateH === 0) return [];
    const detail = `about ${Math.abs(lateH).toFixed(0)} hours ${lateH > 0 ? "ahead of" : "behind"} UTC`;
    const endDay = end < blocks.length ? end * length : count;
    return [doubtAbout(series, "clock", detail, firstRows[start * length], firstRows[endDay])];
  };
  const score = (b: number): number =>
    blocks[b].lateH(site.lonDeg, MONTH) !== 0 ? 1 : blocks[b].lateH(site.lonDeg, { ...MONTH, limitH: 0 }) ? -1 : 0;
  const periods = stretchesOf(blocks.length, score, Math.min(BLOCK.run, blocks.length)).flatMap((stretch) =>
    doubt(stretch, MONTH),
  );
  return periods.length > 0 ? periods : doubt({ start: 0, end: blocks.length }, RECORD);
}
