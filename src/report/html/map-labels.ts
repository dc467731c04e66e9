// Finds room for names on a map, so that none covers another.
import { widthOf } from "./draw.js";

/** From the frame's top left corner. */
export type Pixel = [dx: number, dy: number];

export interface Label {
  text: string;
  at: Pixel;
  textAnchor: "start" | "middle" | "end";
  /** From what it names to its own edge, where it stands apart. */
  leader?: [Pixel, Pixel];
}

/** The middle of a text, and half its width. */
interface Box {
  x: number;
  y: number;
  half: number;
}

const HALF_HEIGHT = 8;
/** How far a name may stand from what it names, as shares of the map's width. */
const DISTANCES = [0, 0.02, 0.04, 0.06, 0.08, 0.1, 0.13, 0.16, 0.2, 0.25];
const DIRECTIONS = Array.from({ length: 16 }, (_, i) => (i * Math.PI) / 8);
/** A name rather moves this many pixels than hide a dot, or a piece of another name's leader. */
const COST_OF_HIDING = 25;
const LEADER_STEP_PX = 4;

function covers({ x, y, half }: Box, [dx, dy]: Pixel): boolean {
  return Math.abs(dx - x) < half + 2 && Math.abs(dy - y) < HALF_HEIGHT;
}

function edgeTowards({ x, y, half }: Box, [dx, dy]: Pixel): Pixel {
  // Short of the corners, since a text is narrower than its estimated width.
  const reach = Math.abs(dy - y) > HALF_HEIGHT ? half / 2 : half;
  return [Math.max(x - reach, Math.min(x + reach, dx)), Math.max(y - HALF_HEIGHT, Math.min(y + HALF_HEIGHT, dy))];
}

function pointsAlong([x, y]: Pixel, [toX, toY]: Pixel): Pixel[] {
  const length = Math.ceil(Math.hypot(toX - x, toY - y) / LEADER_STEP_PX);
  return Array.from({ length }, (_, i) => [x + ((toX - x) * i) / length, y + ((toY - y) * i) / length]);
}

export class MapLabels {
  private readonly boxes: Box[] = [];
  /** The dots, and points along the leaders. */
  private readonly drawn: Pixel[];

  constructor(
    private readonly frame: { width: number; height: number },
    dots: readonly Pixel[],
  ) {
    this.drawn = [...dots];
  }

  /** Right beside a dot, if it hides nothing there. */
  beside(text: string, [dx, dy]: Pixel): Label | undefined {
    const half = widthOf(text) / 2;
    const box = [0, -10, 10]
      .flatMap((down) => [1, -1].map((side) => ({ x: dx + side * (7 + half), y: dy + down, half })))
      .find((one) => this.isFree(one) && this.hiddenBy(one) === 0);
    if (!box) return undefined;
    this.boxes.push(box);
    return box.x < dx
      ? { text, at: [box.x + half, box.y], textAnchor: "end" }
      : { text, at: [box.x - half, box.y], textAnchor: "start" };
  }

  /** At the nearest place to a point of an area where it hides little, with a leader if that is not within the area. */
  near(text: string, anchor: Pixel, isWithin: (pixel: Pixel) => boolean): Label | undefined {
    const half = widthOf(text) / 2;
    const places = DISTANCES.flatMap((share) =>
      DIRECTIONS.map((angle) => {
        const distance = share * this.frame.width;
        const box = { x: anchor[0] + distance * Math.cos(angle), y: anchor[1] + distance * Math.sin(angle), half };
        return { box, distance, path: pointsAlong(anchor, edgeTowards(box, anchor)) };
      }),
    );
    const [best] = places
      .filter(({ box, path }) => this.isFree(box) && !this.boxes.some((other) => path.some((at) => covers(other, at))))
      .map((place) => ({ ...place, cost: place.distance + COST_OF_HIDING * this.hiddenBy(place.box) }))
      .sort((a, b) => a.cost - b.cost);
    if (!best) return undefined;
    const { box, path } = best;
    this.boxes.push(box);
    const label: Label = { text, at: [box.x, box.y], textAnchor: "middle" };
    if ([-half / 2, 0, half / 2].every((along) => isWithin([box.x + along, box.y]))) return label;
    this.drawn.push(...path);
    return { ...label, leader: [anchor, edgeTowards(box, anchor)] };
  }

  private hiddenBy(box: Box): number {
    return this.drawn.filter((pixel) => covers(box, pixel)).length;
  }

  private isFree({ x, y, half }: Box): boolean {
    const { width, height } = this.frame;
    const isInFrame = x > half && x < width - half && y > HALF_HEIGHT && y < height - HALF_HEIGHT;
    const isApart = (other: Box): boolean =>
      Math.abs(other.y - y) >= 2 * HALF_HEIGHT || Math.abs(other.x - x) > other.half + half + 2;
    return isInFrame && this.boxes.every(isApart);
  }
}
