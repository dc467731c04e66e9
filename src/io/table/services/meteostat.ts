// Meteostat: "Hourly Data", dev.meteostat.net/bulk/hourly.html. The pressure is at sea level.

import { UTC } from "../time/zones.js";
import type { Service } from "./service.js";

export const meteostat: Service = {
  name: "Meteostat",
  header: [/temp(?!er)/, /rhum|dwpt/, /coco|wpgt|tsun|dwpt|\brhum\b.*\btemp\b.*\btime\b|\bhour\b.*\brhum\b.*\btemp\b/],
  headless: {
    row: /^\d{4}-\d\d-\d\d,\d\d(,(-?[\d.]+)?){11}$/,
    names: "date,hour,temp,dwpt,rhum,prcp,snow,wdir,wspd,wpgt,pres,tsun,coco",
  },
  columns: [
    { field: "temperature", name: /^temp$/, unit: ["C", "F"] },
    { field: "dewpoint", name: /^dwpt$/, unit: ["C", "F"] },
    { field: "sea-level-pressure", name: /^pres$/, unit: "hPa" },
  ],
  zone: ({ words }) =>
    words.includes("hour")
      ? UTC
      : { assumed: "UTC", doubt: "Meteostat's library writes UTC but its website local time, in the same layout" },
};
