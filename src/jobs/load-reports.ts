export type Reports = typeof import("../report/html/report.js");

/** The plots' packages are slow to start. This path also holds from the command's bundle, which lies as deep. */
export function loadReports(): Promise<Reports> {
  return import("../report/html/report.js");
}
