// NOAA's Global Historical Climatology Network hourly: its README, version 1.0.1 (ghcnh_DOCUMENTATION.pdf, NCEI).

import { UTC } from "../time/zones.js";
import type { Service } from "./service.js";

/** A quality code means what it meant in the source that the value came from. */
const SOUND_CODES: readonly (readonly [sources: RegExp, codes: RegExp])[] = [
  [/^(31[345]|322|335|34[346])$/, /^[01459AUPIMCR]?$/],
  [/^(22[0-3]|34[78])$/, /^[0149]?$/],
  [/^345$/, /^[09]?$/],
];

export const noaaGhcnh: Service = {
  name: "NOAA GHCNh",
  header: [/station/, /(temperature|pressure|humidity)qualitycode/],
  columns: [
    { field: "station", name: /^station(id)?$/ },
    { field: "time", name: /^date$/ },
    { field: "height", name: /^elevation$/, unit: "m-msl" },
  ],
  rejects(flag) {
    const source = flag("sourcecode");
    const [, sound = /^[01459]?$/] = SOUND_CODES.find(([sources]) => sources.test(source)) ?? [];
    return !sound.test(flag("qualitycode").replace(/-.*/, ""));
  },
  zone: UTC,
};
