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
  zone: UTC,
};
