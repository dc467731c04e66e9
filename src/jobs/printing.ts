// What the command needs of the lower layers in order to print.
export { formatJson } from "../io/json.js";
export { toolVersion } from "../io/package-files.js";
export { messageOf, TropofitError, usageError } from "../models/errors.js";
