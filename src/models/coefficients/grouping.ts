import { MONTH_NAMES } from "../../support/calendar.js";
import { compareText } from "../../support/station-name.js";
import { type Site, wrapLongitude } from "../atmosphere/geodesy.js";
import { type Region, regionContains } from "./regions.js";

/** One way to split rows into groups. A coefficient file lists those that its groups combine. */
export interface Grouping {
  kind: string;
  /** The width of a band: degrees of latitude, or metres of height. */
  step?: number;
  /** In place of a width: the bands' edges, in rising order. */
  edges?: number[];
  regions?: Region[];
  /** By a column: its name, and each fitted station's label. */
  name?: string;
  labels?: Record<string, string>;
}

export interface Place extends Site {
  name: string | undefined;
  /** By the names of their columns. */
  labels?: ReadonlyMap<string, string> | undefined;
}

export interface NamedSite extends Pick<Place, "labels"> {
  name: string;
  site: Site;
}

export function placeOfStation({ name, site, labels }: NamedSite): Place {
  return { ...site, name, labels };
}

export function labelColumnsOf(groupings: readonly Grouping[] = []): string[] {
  return groupings.flatMap(({ name }) => name ?? []);
}

interface GroupingKind {
  /** For bands: the unit of their width, as the help shows it. */
  stepUnit?: string;
  /** The label of a place, or undefined where it has none. */
  ofPlace?(place: Place, grouping: Grouping): string | undefined;
  /** The label of a month, counted from January of the year 0. */
  ofMonth?(month: number): string;
}

/** A band includes its lower edge, and the last one its upper edge too. */
function band(value: number, { step = 1, edges }: Grouping, top = Number.POSITIVE_INFINITY): string | undefined {
  if (edges) {
    const upper = edges.findIndex((edge, i) => value < edge || (value === edge && i === edges.length - 1));
    return upper > 0 ? `${edges[upper - 1]}..${edges[upper]}` : undefined;
  }
  if (Number.isNaN(value)) return undefined;
  const index = Math.min(Math.floor(value / step), Math.ceil(top / step) - 1);
  const edge = (i: number): number => Number((i * step).toPrecision(12));
  return `${edge(index)}..${edge(index + 1)}`;
}

const SEASONS = ["DJF", "MAM", "JJA", "SON"];

export const GROUPING_KINDS: ReadonlyMap<string, GroupingKind> = new Map<string, GroupingKind>([
  ["station", { ofPlace: (place) => place.name }],
  ["latitude", { stepUnit: "DEG", ofPlace: (place, grouping) => band(place.latDeg, grouping, 90) }],
  ["height", { stepUnit: "M", ofPlace: (place, grouping) => band(place.heightM, grouping) }],
  ["column", { ofPlace: (place, { name = "" }) => place.labels?.get(name) }],
  ["season", { ofMonth: (month) => SEASONS[Math.floor(((month + 1) % 12) / 3)] }],
  ["month", { ofMonth: (month) => MONTH_NAMES[month % 12] }],
  ["year", { ofMonth: (month) => String(Math.floor(month / 12)) }],
  [
    "regions",
    {
      ofPlace: (place, { regions = [] }) =>
        regions.find((region) => regionContains(region, place.latDeg, wrapLongitude(place.lonDeg)))?.name,
    },
  ],
]);

export const GROUP_SEPARATOR = " / ";

/** Orders group names label by label: bands by their edge, seasons and months by the calendar, the rest as text. */
export function compareGroups(a: string, b: string): number {
  const calendar = [...SEASONS, ...MONTH_NAMES];
  const place = (label = ""): number =>
    calendar.includes(label) ? calendar.indexOf(label) : /\d\.\.-?\d/.test(label) ? Number.parseFloat(label) : 0;
  const others = b.split(GROUP_SEPARATOR);
  const orders = a
    .split(GROUP_SEPARATOR)
    .map((label, i) => place(label) - place(others[i]) || compareText(label, others[i] ?? ""));
  return orders.find((order) => order !== 0) ?? 0;
}

/** The group of a place with these labels in a month, or undefined where it is in none. */
export function groupOf(groupings: readonly Grouping[], ofPlace: PlaceLabels, month: number): string | undefined {
  const labels = groupings.map(({ kind }, i) => ofPlace[i] ?? GROUPING_KINDS.get(kind)?.ofMonth?.(month));
  return labels.length === 0 || labels.includes(undefined) ? undefined : labels.join(GROUP_SEPARATOR);
}

/** A place's label in each grouping; none in one by time. */
type PlaceLabels = readonly (string | null | undefined)[];

export function labelsOf(groupings: readonly Grouping[], place: Place): (string | undefined)[] {
  return groupings.map((grouping) => GROUPING_KINDS.get(grouping.kind)?.ofPlace?.(place, grouping));
}

/** Looks a place up once, for any month. */
export function groupsAt(groupings: readonly Grouping[], place: Place): (month: number) => string | undefined {
  const labels = labelsOf(groupings, place);
  return (month) => groupOf(groupings, labels, month);
}
