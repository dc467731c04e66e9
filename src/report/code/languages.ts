import { C99 } from "./c.js";
import { FORTRAN } from "./fortran.js";
import { MATLAB } from "./matlab.js";
import { PYTHON } from "./python.js";
import type { Language } from "./syntax.js";

/** The command loads this folder apart from its bundle, with its own error class, so nothing here refuses by throwing. */
export const LANGUAGES: readonly Language[] = [C99, PYTHON, MATLAB, FORTRAN];
