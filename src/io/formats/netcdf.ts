// NetCDF: station series, or a weather model on pressure levels.
import type { Format } from "../format.js";
import { openClassic } from "../netcdf/classic.js";
import { textAttribute } from "../netcdf/dataset.js";
import { openHdf5 } from "../netcdf/hdf5.js";
import { isGridded } from "../netcdf/level-layout.js";
import { readPressureLevels } from "../netcdf/pressure-levels.js";
import { readStationSeries } from "../netcdf/station-series.js";

const isClassic = (head: Buffer): boolean => head.toString("latin1", 0, 3) === "CDF" && head[3] < 9;

export const netcdf: Format = {
  label: "NetCDF station series and pressure levels",
  streams: false,
  recognises: ({ bytes }) => isClassic(bytes) || bytes.toString("latin1", 0, 4) === "\x89HDF",
  async read(source, { bytes }, context) {
    const open = isClassic(bytes) ? openClassic : openHdf5;
    const { dataset, close } = await open(await source.asFile(), (cause) => source.error(cause));
    try {
      const reading = isGridded(dataset)
        ? await readPressureLevels(source, dataset, context.sites)
        : readStationSeries(source, dataset, context);
      const synthetic = ["title", "comment", "source"].some((name) =>
        /\bsynthetic\b/i.test(textAttribute(dataset, name) ?? ""),
      );
      return { ...reading, synthetic };
    } finally {
      close();
    }
  },
};
