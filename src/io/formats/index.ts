import type { Format } from "../format.js";
import { normals } from "./normals.js";
import { radiate } from "./radiate.js";
import { table } from "./table.js";
import { trp } from "./trp.js";
import { vmf } from "./vmf.js";

/** Every input format. The first that recognises a file reads it, so the loosest comes last. */
export const FORMATS: readonly Format[] = [normals, radiate, trp, vmf, table];
