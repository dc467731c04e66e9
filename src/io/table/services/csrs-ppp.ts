// The .pos files of Natural Resources Canada's CSRS-PPP, after the headers that other programs quote. Each epoch has its own position.

import { UTC } from "../time/zones.js";
import type { Service } from "./service.js";

export const csrsPpp: Service = {
  name: "CSRS-PPP",
  header: [/yearmmdd/, /hrmnss/, /stn/],
  columns: [
    { field: "date", name: /^yearmmdd$/ },
    { field: "time", name: /^hrmnsss*$/ },
  ],
  // Older files have STZD, which is one σ, and are thus judged more leniently.
  delayError: { name: /^sd?tzd/, sigmas: 1.96 },
  summaryLine: /^SCA$/i,
  zone: UTC,
};
