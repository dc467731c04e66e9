// The surface weather of the US Atmospheric Radiation Measurement programme, in NetCDF, after the header dumps of its
// archive (archive.arm.gov/headers). One site has several facilities. netcdf/variables.ts applies the qc_ variables.

import { UTC } from "../time/zones.js";
import type { Service } from "./service.js";

export const arm: Service = {
  name: "ARM",
  header: [/qc(tempmean|atmospressure)/],
  attributes: ["site_id", "facility_id"],
  columns: [
    { field: "time", name: /^time$/ },
    { field: "time", name: /^timeoffset$/ },
    { field: "height", name: /^alt$/, unit: "m-msl" },
    { field: "temperature", name: /^(temp|temperatureambient|atmospherictemperature)$/, unit: "C" },
    { field: "humidity", name: /^(rh|rhambient|atmosphericrelativehumidity)$/, unit: "%" },
    { field: "vapour-pressure", name: /^(vaporpressure|vappres)$/, unit: "kPa" },
    { field: "pressure", name: /^(atmospressure|barpres|pressureambient|atmosphericpressure)$/, unit: "kPa" },
    { field: "pwv", name: /^bepwv$/, unit: "cm" },
    { field: "pwv", name: /^(pwv|vap|precipitablewater)$/, unit: "cm" },
  ],
  zone: UTC,
};
