// The ASOS archive of the Iowa Environmental Mesonet: "ASOS/METAR Backend Service" (pylib/iemweb/request/asos.py in
// akrherz/iem). It can be ordered in any time zone, which only some of its layouts state.

import { parseZone } from "../time/zones.js";
import type { Service } from "./service.js";

export const iowaAsos: Service = {
  name: "Iowa State's ASOS archive",
  header: [/valid(?!time)/, /tmp[fc]|dwp[fc]|relh(?!u)|alti(?![tm])/, /station/],
  columns: [
    { field: "time", name: /^valid$/ },
    { field: "height", name: /^elevation$/, unit: "m-msl" },
    { field: "temperature", name: /^tmpc$/, unit: "C" },
    { field: "temperature", name: /^tmpf$/, unit: "F" },
    { field: "dewpoint", name: /^dwpc$/, unit: "C" },
    { field: "dewpoint", name: /^dwpf$/, unit: "F" },
    { field: "altimeter", name: /^alti$/, unit: "inHg" },
  ],
  zone({ lines, words, sample }) {
    const stated = parseZone(/time zone\s*->\s*([^\s,;"]+)/i.exec(lines.join("\n"))?.[1] ?? "");
    if (stated) return stated;
    // A METAR opens with its own day, hour and minute in UTC.
    const agreements = sample.flatMap((row) => {
      const hour = /\b\d\d(\d\d)\d\dZ\b/i.exec(row[words.indexOf("metar")] ?? "")?.[1];
      return hour ? [Number(hour) === Number(/(\d\d?):\d\d/.exec(row[words.indexOf("valid")] ?? "")?.[1])] : [];
    });
    if (agreements.length === 0) return { assumed: "UTC" };
    // They may agree only in winter, as in London, so row-checks.ts compares the later rows too.
    return 2 * agreements.filter(Boolean).length > agreements.length
      ? { assumed: "UTC" }
      : { unknown: "its times differ from those of its METARs, so they are local" };
  },
};
