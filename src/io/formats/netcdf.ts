// NetCDF: station series, or a weather model on pressure levels or at the surface.

import type { Source } from "../files/source.js";
import type { Format, ReadContext, Reading } from "../format.js";
import { openClassic } from "../netcdf/classic.js";
import { type Dataset, textAttribute } from "../netcdf/dataset.js";
import { isGridded, levelAxis } from "../netcdf/gridded/frame.js";
import { readPressureLevels } from "../netcdf/gridded/pressure-levels.js";
import { readSingleLevels } from "../netcdf/gridded/single-levels.js";
import { isHdf5, openHdf5 } from "../netcdf/hdf5.js";
import { readStationSeries } from "../netcdf/station-series.js";

const isClassic = (head: Buffer): boolean => head.toString("latin1", 0, 3) === "CDF" && head[3] < 9;

export const netcdf: Format = {
  label: "NetCDF station series, pressure levels and single levels",
  streams: false,
  recognises: ({ bytes }) => isClassic(bytes) || isHdf5(bytes),
  async read(source, { bytes }, context) {
    const open = isClassic(bytes) ? openClassic : openHdf5;
    const { dataset, close } = await open(await source.asFile(), (cause) => source.error(cause));
    try {
      const reading = await readDataset(source, dataset, context);
      const synthetic = ["title", "comment", "source"].some((name) =>
        /\bsynthetic\b/i.test(textAttribute(dataset, name) ?? ""),
      );
      return { ...reading, synthetic };
    } finally {
      close();
    }
  },
};

async function readDataset(source: Source, dataset: Dataset, context: ReadContext): Promise<Reading> {
  if (!isGridded(dataset)) return readStationSeries(source, dataset, context);
  return levelAxis(dataset)
    ? readPressureLevels(source, dataset, context.sites)
    : readSingleLevels(source, dataset, context);
}
