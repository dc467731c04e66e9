import { wrapLongitude } from "../../../models/atmosphere/geodesy.js";
import type { Fault } from "../dataset.js";

/** Longitudes go round the globe if the gap between the last and the first is below this many steps. */
const CLOSING_STEPS = 1.5;

/** Axes are often stored in single precision. */
const SLACK_DEG = 1e-4;
/** A single node was picked as the nearest to a site, and ERA5 has one every 0.25°. */
const NEAREST_NODE_DEG = 0.13;

/** A latitude or longitude axis, which may run either way and across the antimeridian or Greenwich. */
export class Axis {
  /** Rising, with longitudes running on past a full turn. A global axis repeats its first node at the end. */
  private readonly nodes: { deg: number; index: number }[];
  private readonly widest: number;

  constructor(
    values: Float64Array,
    private readonly isLongitude: boolean,
    fault: Fault,
  ) {
    let last = values[0];
    const nodes = Array.from(values, (value, index) => {
      last = isLongitude ? value - 360 * Math.round((value - last) / 360) : value;
      return { deg: last, index };
    });
    const steps = nodes.slice(1).map((node, i) => node.deg - nodes[i].deg);
    if (!Number.isFinite(last) || !(steps.every((step) => step > 0) || steps.every((step) => step < 0))) {
      throw fault(`the ${isLongitude ? "longitudes" : "latitudes"} neither rise nor fall steadily`);
    }
    if (steps[0] < 0) nodes.reverse();
    // Sorted as -180..180, an area across the antimeridian has its outside as one long step in the middle.
    const usual = steps.reduce((least, step) => Math.min(least, Math.abs(step)), Number.POSITIVE_INFINITY);
    this.widest = isLongitude ? 3 * usual : Number.POSITIVE_INFINITY;
    const gap = nodes[0].deg + 360 - nodes[nodes.length - 1].deg;
    if (isLongitude && steps.length > 0 && gap > 0 && gap < CLOSING_STEPS * usual) {
      nodes.push({ deg: nodes[0].deg + 360, index: nodes[0].index });
    }
    this.nodes = nodes;
  }

  /** The one or two nodes around a coordinate, with linear weights; none outside the axis. */
  around(coordinateDeg: number): { index: number; weight: number }[] {
    const { nodes } = this;
    if (nodes.length === 1)
      return Math.abs(wrapLongitude(coordinateDeg - nodes[0].deg)) <= NEAREST_NODE_DEG ? [{ index: 0, weight: 1 }] : [];
    const first = nodes[0].deg - SLACK_DEG;
    const deg = this.isLongitude ? coordinateDeg - 360 * Math.floor((coordinateDeg - first) / 360) : coordinateDeg;
    const above = nodes.findIndex((node) => node.deg >= deg - SLACK_DEG);
    if (above < 0 || !(deg >= first)) return [];
    if (nodes[above].deg <= deg + SLACK_DEG) return [{ index: nodes[above].index, weight: 1 }];
    const [low, high] = [nodes[above - 1], nodes[above]];
    if (high.deg - low.deg > this.widest) return [];
    const share = (deg - low.deg) / (high.deg - low.deg);
    return [
      { index: low.index, weight: 1 - share },
      { index: high.index, weight: share },
    ];
  }

  /** The multiples of a step that lie on the axis, or its middle if there is none. */
  multiplesOf(stepDeg: number): number[] {
    const [low, high] = [this.nodes[0].deg, this.nodes[this.nodes.length - 1].deg];
    const first = Math.ceil((low - SLACK_DEG) / stepDeg);
    const count = Math.floor((Math.min(high, low + 360 - 2 * SLACK_DEG) + SLACK_DEG) / stepDeg) - first + 1;
    const degrees = count > 0 ? Array.from({ length: count }, (_, i) => (first + i) * stepDeg) : [(low + high) / 2];
    return degrees.map((deg) => Number(deg.toFixed(6))).filter((deg) => this.around(deg).length > 0);
  }
}
