import * as job from "../../jobs/export.js";
import { usageError } from "../../support/errors.js";
import type { Command } from "../command.js";
import { observers, tell } from "../terminal.js";

export const exportSite: Command = {
  name: "export",
  positionals: "--coefficients C --output FILE",
  summary: "Write one site's model as C, Python, MATLAB, Fortran or a site file",
  options: job.EXPORT_OPTIONS,
  mainOptions: ["coefficients", "output", "grid"],
  examples: [
    ["export -c c.json --lat 49.1 --lon 12.9 --height 669 -o wettzell.h", "A C header that needs no grid"],
    ["export -c by-station.json --station WETTZELL -o wettzell.py", "A fitted station, at its own position"],
  ],
  async run(positionals, flags) {
    if (positionals.length > 0) throw usageError("export takes no input. Give the coefficients with -c, and -o FILE");
    const output = flags.output as string;
    const coefficients = flags.coefficients as string;
    const { language, site, models } = await job.exportSite({ ...flags, coefficients, output, ...observers });
    const place = `${site.latDeg}°, ${site.lonDeg}°, ${site.heightM} m`;
    tell(`Wrote ${output} (${language}) for ${place}, with ${models.join(", then ")}`);
  },
};
