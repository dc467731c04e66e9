// Campbell Scientific's loggers, after appendix B of the LoggerNet manual. TOA5 has four header lines: the logger, the
// names, the units and the processing. TOACI1 has the first two. The names are the owner's, so their words decide.

import { LOGGER_CLOCK, type Service } from "./service.js";

export const campbellToa5: Service = {
  name: "Campbell TOA5",
  header: [/^(?!toa(5|ci1))/],
  above: /^toa(5|ci1)/,
  columns: [{ field: "time", name: /^(timestamp|tmstamp)$/ }],
  // The limits of the logger's short number format.
  missing: [7999, -7999, 6999, -6999],
  zone: LOGGER_CLOCK,
  // A logger that was never named is called after its model, as others will be.
  stations({ rows }) {
    const [format, name, model = ""] = rows.at(-1) ?? [];
    return [{ name: name?.startsWith(/ci1/i.test(format) ? "CR" : model) ? undefined : name }];
  },
};
