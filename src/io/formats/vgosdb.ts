// A VLBI session in vgosDB, by its wrapper or as a tar archive.
import { type Format, firstDataLine } from "../format.js";
import { sessionOfWrapper, sessionsInArchive } from "../vgosdb/files.js";
import { readSessions } from "../vgosdb/session.js";

export const vgosdb: Format = {
  label: "vgosDB",
  streams: false,
  recognises: (head) =>
    isTar(head.bytes) ||
    (/^VERSION\s/i.test(firstDataLine(head, "!")) &&
      head.lines.some((line) => /^\s*Begin\s+(Session|History|Station)/i.test(line))),
  async read(source, head) {
    return readSessions(source, isTar(head.bytes) ? await sessionsInArchive(source) : [await sessionOfWrapper(source)]);
  },
};

function isTar(bytes: Buffer): boolean {
  return bytes.toString("latin1", 257, 262) === "ustar";
}
