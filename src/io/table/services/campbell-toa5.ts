// Campbell Scientific's loggers: "TOA5" in the LoggerNet manual, help.campbellsci.com. The four header lines give the
// logger, the names, the units and the processing. The names are the owner's, so these are only the usual ones.

import { LOGGER_CLOCK, type Service } from "./service.js";

export const campbellToa5: Service = {
  name: "Campbell TOA5",
  header: [/timestamp|tmstamp/],
  above: /^toa5/,
  columns: [
    { field: "time", name: /^(timestamp|tmstamp)$/ },
    { field: "temperature", name: /^(airt|tair|tempair|ambientt).*$/ },
    { field: "temperature", name: /^(ta|thmp)\d*$/ },
    { field: "temperature", name: /^temp(erature)?$/ },
    { field: "humidity", name: /^(rh|relhum|relativehumidity|humidity)$/ },
    { field: "humidity", name: /^(rh(?!t)|relhum|airrh|humidity).*$/ },
    { field: "dewpoint", name: /^(dewp|tdew|td[cf]?$).*$/ },
    { field: "vapour-pressure", name: /^(e|ehmp|vp|vapou?rpress(ure)?)$/ },
    { field: "sea-level-pressure", name: /^.*(slp|sealevel|qff).*$/ },
    { field: "altimeter", name: /^.*qnh.*$/ },
    { field: "pressure", name: /^(bp|baro|airpress|atmpress|pressure).*$/ },
  ],
  // The limits of the logger's short number format.
  missing: [7999, -7999, 6999, -6999],
  zone: LOGGER_CLOCK,
  // A logger that was never named is called after its model, as others will be.
  stations({ rows }) {
    const [, name, model = ""] = rows.at(-1) ?? [];
    return [{ name: name?.startsWith(model) ? undefined : name }];
  },
};
