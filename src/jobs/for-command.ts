// What the command needs of `io/`, which it may not import.
export { formatJson } from "../io/files/json.js";
export { discardAllScratch, watchScratchFiles } from "../io/files/scratch.js";
export type { TableResult } from "../io/memory/types.js";
export { packageFile, toolVersion } from "../io/package-files.js";
