// A synthetic weather model on pressure levels, for the benchmark and the tests. Its atmosphere is isothermal and
// its vapour pressure exponential in height, so the zenith wet delay has a closed form.
import { closeSync, openSync, writeSync } from "node:fs";
import { classicFile, doubles } from "../dist/io/netcdf/classic-writer.js";

export const ATMOSPHERE = { temperatureK: 280, vapourScaleM: 2000, pressureScaleM: (287.06 * 280) / 9.80665 };
export const LEVELS_HPA = [1000, 950, 925, 900, 850, 800, 700, 600, 500, 400, 300, 250, 200, 150, 100, 70, 50];

/** `vapourAt` gives the vapour pressure at sea level, in hPa. `skip` names variables to leave out, and `units` respells. */
export function writeWeatherModel(
  path,
  { lats, lons, hours = [0], levels = LEVELS_HPA, vapourAt = () => 8, skip = [], versions, units = {}, zScale = 1 },
) {
  const heightOf = (hpa) => ATMOSPHERE.pressureScaleM * Math.log(1013.25 / hpa);
  const fields = {
    z(hpa, lat) {
      const cosine = Math.cos((lat * Math.PI) / 90);
      return (
        zScale *
        9.80665 *
        (1 - 0.0026373 * cosine + 0.0000059 * cosine ** 2) *
        heightOf(hpa) *
        (1 - 1.57e-7 * heightOf(hpa))
      );
    },
    t: () => ATMOSPHERE.temperatureK,
    q(hpa, lat, lon) {
      const vapour = vapourAt(lat, lon) * Math.exp(-heightOf(hpa) / ATMOSPHERE.vapourScaleM);
      return (0.622 * vapour) / (hpa - 0.378 * vapour);
    },
  };
  const axis = (name, values, units) => ({
    name,
    type: "double",
    dimensions: [name],
    attributes: { units },
    data: () => [doubles(values)],
  });
  const dimensions = {
    time: hours.length,
    ...(versions && { expver: 2 }),
    level: levels.length,
    latitude: lats.length,
    longitude: lons.length,
  };
  const field = ([name, units]) => ({
    name,
    type: "float",
    dimensions: Object.keys(dimensions),
    attributes: { units },
    *data() {
      const values = Float32Array.from(
        levels.flatMap((hpa) => lats.flatMap((lat) => lons.map((lon) => fields[name](hpa, lat, lon)))),
      );
      const empty = Buffer.from(values.map(() => Number.NaN).buffer).swap32();
      const epoch = Buffer.from(values.buffer).swap32();
      for (const i of hours.keys()) yield* versions ? (i === 0 ? [epoch, empty] : [empty, epoch]) : [epoch];
    },
  });
  const variables = [
    axis("time", hours, "hours since 2020-01-01"),
    axis("level", levels, "millibars"),
    axis("latitude", lats, "degrees_north"),
    axis("longitude", lons, "degrees_east"),
    ...Object.entries({ z: "m**2 s**-2", t: "K", q: "kg kg**-1", ...units })
      .filter(([name]) => !skip.includes(name))
      .map(field),
  ];
  const file = openSync(path, "w");
  for (const piece of classicFile(dimensions, { title: "synthetic" }, variables)) writeSync(file, piece);
  closeSync(file);
  return path;
}
