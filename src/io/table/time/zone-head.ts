import type { Head } from "../../format.js";
import type { TableHead } from "../services/service.js";

/** The head of a table, and those of the files that came before it in an archive and hold no rows. */
export type ZoneHead = TableHead & { companions?: readonly Head[] | undefined };
