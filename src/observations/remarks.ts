// One record for all that a job finds. Screening's findings, doubts, warnings and notes are views of it.

import { type Doubt, describeDoubts } from "./doubts/doubt.js";
import type { Finding } from "./ledger.js";

/**
 * - fault: screening blames these rows, which are dropped.
 * - doubt: where it bears, its rows are dropped if they are few, and otherwise the job stops.
 * - caveat: it is listed among the doubts, but tells of the fit and not of the data, and so does nothing.
 * - warning: the user should check something. A note only tells how the result came about.
 */
export type Severity = "fault" | "doubt" | "caveat" | "warning" | "note";

/** What each kind does to a job. Screening's reasons are all faults. */
const SEVERITIES = {
  clock: "doubt",
  "date-shift": "doubt",
  "sea-level-pressure": "doubt",
  "reduced-pressure": "doubt",
  barometer: "doubt",
  hygrometer: "doubt",
  drift: "doubt",
  "climate-offset": "doubt",
  background: "doubt",
  "background-columns": "doubt",
  "extra-unit": "doubt",
  "delay-unit": "doubt",
  "odd-year": "doubt",
  miscalibrated: "doubt",
  "weak-term": "caveat",
  "part-year": "caveat",
  reading: "warning",
  position: "warning",
  weather: "warning",
  reference: "warning",
  grid: "warning",
  "lost-rows": "warning",
  normals: "warning",
  "set-up": "warning",
  estimate: "warning",
  "seen-rows": "warning",
  prediction: "warning",
  output: "warning",
  synthetic: "warning",
  method: "note",
  "few-sites": "note",
} as const satisfies Record<Doubt["kind"], Severity> & Record<string, Severity>;

/** The kinds that come as a sentence. */
export type Subject = Exclude<keyof typeof SEVERITIES, Doubt["kind"]>;

export interface Remark extends Partial<Omit<Doubt, "kind">> {
  kind: string;
  severity: Severity;
  /** How many rows a fault has. */
  count?: number;
}

/** Whether a doubt is about the data, and its sensor enters the reference or one of some sensors' models. */
export function bearsOn({ kind, sensor }: Pick<Doubt, "kind" | "sensor">, sensors: readonly string[]): boolean {
  return SEVERITIES[kind] === "doubt" && (sensor === undefined || sensors.includes(sensor));
}

export class Remarks {
  constructor(private readonly all: Remark[] = []) {}

  copy(): Remarks {
    return new Remarks([...this.all]);
  }

  /** Returns the remark, which is recorded only once. */
  addSentence(kind: Subject, detail: string, file?: string): Remark {
    const known = this.all.find((remark) => remark.kind === kind && remark.detail === detail);
    return known ?? this.all[this.all.push({ kind, severity: SEVERITIES[kind], detail, file }) - 1];
  }

  addDoubts(doubts: readonly Doubt[]): void {
    for (const doubt of doubts) this.all.push({ ...doubt, severity: SEVERITIES[doubt.kind] });
  }

  addFindings(findings: readonly Finding[]): void {
    for (const { reason, ...place } of findings) this.all.push({ ...place, kind: reason, severity: "fault" });
  }

  findings(): Finding[] {
    return this.with("fault").map(
      ({ station, sensor, kind, from, to, count }) => ({ station, sensor, reason: kind, from, to, count }) as Finding,
    );
  }

  doubts(): Doubt[] {
    return this.with("doubt", "caveat").map(({ severity, ...doubt }) => doubt as Doubt);
  }

  /** Every sentence, with the notes. Those of the doubts come last. */
  warnings(): string[] {
    return [...this.with("warning", "note").map(({ detail }) => String(detail)), ...describeDoubts(this.doubts())];
  }

  notes(): string[] {
    return this.with("note").map(({ detail }) => String(detail));
  }

  private with(...severities: Severity[]): Remark[] {
    return this.all.filter(({ severity }) => severities.includes(severity));
  }
}
