import { isUtf8 } from "node:buffer";
import { quote } from "../../support/errors.js";
import { CR, LF } from "./bytes.js";

const REPLACEMENT_CHARACTER = "\uFFFD";

/** Told by the byte-order mark, or by the zero half of ASCII characters. */
export function utf16Of(head: Buffer): "utf-16le" | "utf-16be" | undefined {
  if (head[0] === 0xff && head[1] === 0xfe) return "utf-16le";
  if (head[0] === 0xfe && head[1] === 0xff) return "utf-16be";
  const zeroAt = (...places: number[]): boolean => places.every((i) => head[i] === 0 && head[i ^ 1] > 0);
  return zeroAt(1, 3) ? "utf-16le" : zeroAt(0, 2) ? "utf-16be" : undefined;
}

/** UTF-8 where the bytes are valid as such, else Windows-1252, which covers Latin-1. */
export function decodeBytes(bytes: Buffer, start = 0, end = bytes.length): string {
  const text = bytes.toString("utf8", start, end);
  if (!text.includes(REPLACEMENT_CHARACTER) || isUtf8(bytes.subarray(start, end))) return text;
  // Without `stream`, Node 20 decodes Windows-1252 as Latin-1 and loses €, Š and the dashes.
  return new TextDecoder("windows-1252").decode(bytes.subarray(start, end), { stream: true });
}

export function decodeText(bytes: Buffer): string {
  const utf16 = utf16Of(bytes);
  return (utf16 ? new TextDecoder(utf16).decode(bytes) : decodeBytes(bytes)).replace(/^\uFEFF+/, "");
}

export const HEAD_BYTES = 2 ** 16;
const WIDE_HEAD = { bytes: 2 ** 20, lineBytes: 2 ** 13 };

/** How much of a file's start shows what it is. A wide table needs more to show its header and some rows. */
export function sampleBytesOf(head: Buffer): number {
  let ends = 0;
  for (
    let at = head.indexOf(LF);
    at >= 0 && at < HEAD_BYTES && ends < HEAD_BYTES / WIDE_HEAD.lineBytes;
    at = head.indexOf(LF, at + 1)
  )
    ends++;
  return head.length >= HEAD_BYTES && ends < HEAD_BYTES / WIDE_HEAD.lineBytes ? WIDE_HEAD.bytes : HEAD_BYTES;
}

/** The lines at the start of a file, for telling its format. The last is left off if it may be incomplete. */
export function headLines(head: Buffer): string[] {
  const sample = head.subarray(0, sampleBytesOf(head));
  const more = head.length >= sampleBytesOf(head);
  const end = more && !utf16Of(head) ? Math.max(sample.lastIndexOf(LF), sample.lastIndexOf(CR)) + 1 : 0;
  const lines = decodeText(end > 0 ? sample.subarray(0, end) : sample).split(/\r\n?|\n/);
  return more && lines.length > 1 ? lines.slice(0, -1) : lines;
}

export function encodingWarning(fileName: string, name: string): string {
  return `${fileName} is not UTF-8, so its names are read as Windows-1252, as in ${quote(name)}. If that is wrong, save it as UTF-8.`;
}
