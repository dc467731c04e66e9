// The plots as files of their own.
import { escapeHtml, type Figure, withName } from "./markup.js";

/** At four bytes a letter, this leaves room under the usual limit of 255 bytes. */
const MAX_LETTERS = 50;
/** The same words as in the page, which tell a result from an input. */
const MARK = '<!-- name="generator" content="tropofit" -->';

export interface SvgFile {
  name: string;
  text: string;
}

/** A figure's name starts with a word of ours, so none is hidden or one of Windows' devices. */
export function svgFiles(figures: readonly Figure[], subject: string): SvgFile[] {
  const taken = new Set<string>();
  // Some file systems tell names apart neither by their case nor by how an accent is encoded.
  const keyOf = (name: string): string => name.normalize("NFKD").toLowerCase().toUpperCase();
  return figures.map((figure) => {
    const safe = figure.name.normalize("NFC").replace(/[^\p{L}\p{N}-]+/gu, "_");
    const stem = [...safe].slice(0, MAX_LETTERS).join("");
    let name = stem;
    for (let copy = 2; taken.has(keyOf(name)); copy++) name = `${stem}-${copy}`;
    taken.add(keyOf(name));
    return { name: `${name}.svg`, text: standalone(figure, subject) };
  });
}

function standalone({ svg, caption }: Figure, subject: string): string {
  const described = withName(svg, caption).replace(">", () => `><desc>${escapeHtml(`${caption} ${subject}`)}</desc>`);
  // XML forbids these two characters, which HTML lets pass.
  return `<?xml version="1.0" encoding="UTF-8"?>\n${MARK}\n${described.replace(/[\ufffe\uffff]/g, "\ufffd")}\n`;
}
