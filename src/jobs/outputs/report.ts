// A job's last step: its outputs, with the report as a page and as a folder of plots.
import { accessSync, constants } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { tryFile } from "../../io/files/file-errors.js";
import { missingFolders, withFolders } from "../../io/files/folders.js";
import { checkOutputs, type Output, statOf, withoutGz } from "../../io/files/output.js";
import type { Report } from "../../report/html/report.js";
import { formatTable } from "../../report/tables/file-formats.js";
import type { Section } from "../../report/tables/section.js";
import { TropofitError, usageError } from "../../support/errors.js";
import { loadReports, type Reports } from "../load-reports.js";
import type { Run } from "../pipeline/run.js";

export interface ReportOptions {
  report?: string;
  figures?: string;
}

interface OutputOptions extends ReportOptions {
  output?: string;
  saveNormals?: string;
  rejected?: string;
  residuals?: string | boolean;
  table?: string;
}

export function wantsPlots({ report, figures }: ReportOptions): boolean {
  return report !== undefined || figures !== undefined;
}

/** Before any work is done: warns of a report's misleading name, and fails if the plots' folder cannot be used. */
export function checkReportOptions({ report, figures }: ReportOptions, run: Run): void {
  const ending = /\.(pdf|png|svg)$/i.exec(report ?? "")?.[0].toLowerCase();
  if (ending) {
    run.remark(
      "output",
      `The report is an HTML page, although its name ends in ${ending}. Name it .html and print it from a browser for a PDF, or use --figures DIR for each plot as an SVG file.`,
    );
  }
  if (figures === undefined) return;
  if (figures === "-") throw usageError('"-" cannot name the folder of --figures. Give a folder\'s name');
  const outermost = missingFolders(figures).at(-1);
  const existing = outermost ? dirname(outermost) : figures;
  if (!statOf(existing)?.isDirectory()) {
    throw new TropofitError(`${figures}: cannot write the plots there: ${existing} is a file, not a folder`);
  }
  tryFile("write", figures, () => accessSync(existing, constants.W_OK));
}

/** The files to check before any work. Those in a folder made for the plots are checked once it is there. */
export function outputPaths(options: OutputOptions): (string | undefined)[] {
  const { figures, rejected, output, saveNormals, report, residuals, table } = options;
  const missing = figures === undefined ? [] : missingFolders(figures);
  const paths = [output, saveNormals, report, residuals, table].filter((path) => typeof path === "string");
  // The rejected rows are written also when the job fails, and no folder is made then.
  return [rejected, ...paths.filter((path) => !missing.includes(dirname(resolve(path))))];
}

/** The main table of a result, in the format that the path ends in. */
export function summaryTableOutput(path: string | undefined, table: () => Section, isSynthetic: boolean): Output[] {
  return path === undefined ? [] : [{ path, content: [formatTable(table(), withoutGz(path), isSynthetic)] }];
}

/**
 * Writes a job's outputs with the page and the plots that the options ask for, all or none. Returns what was written,
 * with the folder in place of its plots.
 */
export async function writeWithReport(
  others: readonly Output[],
  options: ReportOptions,
  run: Run,
  compose: (reports: Reports) => Report | Promise<Report>,
): Promise<string[]> {
  const report = wantsPlots(options) ? await compose(await loadReports()) : undefined;
  const page = report && options.report ? [{ path: options.report, content: [report.page()] }] : [];
  const outputs = [...others, ...page];
  const paths = outputs.map(({ path }) => path);
  const folder = options.figures;
  if (!report || folder === undefined) return run.write(outputs);
  const plots = report.files(run.notify).map(({ name, text }) => ({ path: join(folder, name), content: [text] }));
  const written = await withFolders([folder], () => {
    checkOutputs([...paths, ...plots.map(({ path }) => path)], []);
    return run.write([...outputs, ...plots]);
  });
  return [...paths.filter((path) => written.includes(path)), folder];
}
