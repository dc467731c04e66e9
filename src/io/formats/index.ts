import type { Format } from "../format.js";
import { berneseTrp } from "./bernese-trp.js";
import { cost716 } from "./cost-716.js";
import { dwdGeography } from "./dwd-geography.js";
import { fieldSystemLog } from "./field-system-log.js";
import { gamitMet } from "./gamit-met.js";
import { gipsyxTdp } from "./gipsyx-tdp.js";
import { igra } from "./igra.js";
import { netcdf } from "./netcdf.js";
import { normals } from "./normals.js";
import { pride } from "./pride.js";
import { radiate } from "./radiate.js";
import { rinexMet } from "./rinex-met.js";
import { rtklibStatus } from "./rtklib-status.js";
import { sinexTro } from "./sinex-tro.js";
import { suominetPlot, suominetPlt, suominetPwv } from "./suominet.js";
import { table } from "./table.js";
import { trp } from "./trp.js";
import { vgosdb } from "./vgosdb.js";
import { vmf } from "./vmf.js";

/** Every input format. The first that recognises a file reads it, so the loosest comes last. */
export const FORMATS: readonly Format[] = [
  netcdf,
  vgosdb,
  normals,
  radiate,
  trp,
  sinexTro,
  rinexMet,
  berneseTrp,
  pride,
  gamitMet,
  fieldSystemLog,
  gipsyxTdp,
  rtklibStatus,
  cost716,
  igra,
  vmf,
  suominetPlt,
  suominetPlot,
  suominetPwv,
  dwdGeography,
  table,
];
