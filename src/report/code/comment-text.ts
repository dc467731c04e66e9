// Users' text reaches the code only through here, and only into comments.
import wrapAnsi from "wrap-ansi";

const WIDTH = 100;
const LONGEST_TEXT = 2000;

const codeOf = (mark: string): string =>
  `<U+${(mark.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0")}>`;

/** Safe in the comments of every language, since Fortran too may pass through C's preprocessor. */
function harmless(text: string): string {
  const marks = [...text];
  const shortened = marks.length > LONGEST_TEXT ? `${marks.slice(0, LONGEST_TEXT).join("")}...` : text;
  return (
    shortened
      // Line ends and whatever else cannot be seen, and the backslash, which would join two lines.
      .replace(/[^\p{L}\p{M}\p{N}\p{P}\p{S} ]|\\/gu, codeOf)
      // The marks that open and close a comment in C, and its trigraphs.
      .replace(/\*(?=\/)|\/(?=\*)|\?(?=\?)/g, "$& ")
  );
}

/** Any text as the lines of a comment. `lead` opens the first line, and the others are indented as far. */
export function commentLines(text: string, lead = ""): string[] {
  const lines = wrapAnsi(harmless(text), WIDTH - lead.length, { hard: true }).split("\n");
  return lines.map((line, i) => (i === 0 ? lead : " ".repeat(lead.length)) + line);
}
