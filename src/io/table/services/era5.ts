// ERA5 on single levels, from the Copernicus Climate Data Store, under ECMWF's short names: in NetCDF, or a point's
// series as CSV. z is the geopotential of the model's terrain.
import type { Service } from "./service.js";

export const era5: Service = {
  name: "ERA5 single levels",
  header: [/validtime|grib/, /t2m|d2m|tcwv/],
  columns: [
    { field: "time", name: /^validtime$/ },
    { field: "temperature", name: /^t2m$/, unit: ["K", "C"] },
    { field: "dewpoint", name: /^d2m$/, unit: ["K", "C"] },
    { field: "pressure", name: /^sp$/, unit: ["Pa", "hPa"] },
    { field: "sea-level-pressure", name: /^msl$/, unit: ["Pa", "hPa"] },
    { field: "height", name: /^z$/, unit: "m2/s2" },
    { field: "pwv", name: /^tcwv$/, unit: "kg/m2" },
  ],
  zone: { assumed: "UTC" },
};
