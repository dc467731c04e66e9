import { rmSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll } from "vitest";
import { folder, runs } from "./files.js";

// No test may reach the real data server, or touch the user's own cache.
process.env.TROPOFIT_OFFLINE = "1";
process.env.TROPOFIT_CACHE = join(folder, "cache");
for (const name of Object.keys(process.env)) {
  if (/^(https?|no)_proxy$|^SOURCE_DATE_EPOCH$|^TROPOFIT_SERVER$/i.test(name)) delete process.env[name];
}
fc.configureGlobal({ seed: 2016, numRuns: runs(40) });
afterAll(() => rmSync(folder, { recursive: true, force: true }));
