// NetCDF: station series, or a weather model on pressure levels.
import type { Format } from "../format.js";
import { isNetcdf, textAttribute, withDataset } from "../netcdf/dataset.js";

export const netcdf: Format = {
  label: "NetCDF station series and pressure levels",
  streams: false,
  recognises: ({ bytes }) => isNetcdf(bytes),
  read: (source, _head, context) =>
    withDataset(source, async (dataset) => {
      const reading = (await import("../netcdf/level-layout.js")).isGridded(dataset)
        ? await (await import("../netcdf/pressure-levels.js")).readPressureLevels(source, dataset, context.sites)
        : (await import("../netcdf/station-series.js")).readStationSeries(source, dataset, context);
      const synthetic = ["title", "comment", "source"].some((name) =>
        /\bsynthetic\b/i.test(textAttribute(dataset, name) ?? ""),
      );
      return { ...reading, synthetic };
    }),
};
