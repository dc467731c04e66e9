// The sun photometers of NASA's AERONET, versions 2 and 3, after the files of its web service. They have no weather.
import { numberIn } from "../../text/numbers.js";
import { UTC } from "../time/zones.js";
import type { Service } from "./service.js";

export const aeronet: Service = {
  name: "AERONET",
  header: [/dateddmmyy/, /watercm/],
  columns: [
    { field: "station", name: /^aeronetsite(name)?$/ },
    { field: "date", name: /^date$/ },
    { field: "time", name: /^time$/ },
    { field: "lat", name: /^sitelatitude$/, unit: "deg" },
    { field: "lon", name: /^sitelongitude$/, unit: "deg" },
    { field: "height", name: /^siteelevation$/, unit: "m-msl" },
    { field: "pwv", name: /^(precipitable)?water$/, unit: "cm" },
  ],
  hasFixedNames: true,
  // The photometer's own temperature, and a model's pressure.
  misleading: /temperature|pressure/,
  zone: UTC,
  // Version 2 describes the site above the header, as in "Location=Ridge,long=11.5,lat=48.1,elev=553".
  stations({ lines }) {
    const stated = (key: string): string | undefined =>
      new RegExp(`\\b${key}=([^,;"\\t]+)`, "i").exec(lines.join())?.[1];
    const [latDeg, lonDeg, heightM] = ["lat", "long", "elev"].map((key) => numberIn(stated(key)));
    return [{ name: stated("location"), latDeg, lonDeg, heightM }];
  },
  dateOrders: ["dmy"],
};
