// Davis' WeatherLink: the program's export with its header of two lines, and that of weatherlink.com. The first states no
// units. "Bar" is reduced to sea level (Davis, Application Note 28).

import { LOGGER_CLOCK, type Service } from "./service.js";

export const davis: Service = {
  name: "Davis WeatherLink",
  header: [
    /datetime|\bdate\b.*\btime\b/,
    /^datetime(out|ext)(temp|max|hum)|\b(bar|hum)\b.*\b(out|ext)\b|^(?=.*barometer).*(high|inside)/,
  ],
  columns: [
    { field: "date", name: /^date$/ },
    { field: "time", name: /^(date)?time$/ },
    { field: "temperature", name: /^(tempout|tempext|temp)$/, unit: ["C", "F"] },
    { field: "humidity", name: /^(outhum|humext|hum)$/, unit: "%" },
    { field: "dewpoint", name: /^(dew|dewpt|dewpoint|ptorocio)$/, unit: ["C", "F"] },
    { field: "pressure", name: /^absolutepressure$/, unit: ["hPa", "inHg", "mmHg"] },
    { field: "sea-level-pressure", name: /^(bar|barometer)$/, unit: ["hPa", "inHg", "mmHg"] },
  ],
  zone: LOGGER_CLOCK,
  dateOrders: ["dmy", "mdy"],
};
