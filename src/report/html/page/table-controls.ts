// What a table does in the page: it sorts, keeps its header in view, and tells when it scrolls sideways.

export const TABLE_STYLE = `
.scroll{overflow:auto;max-height:80vh}table{border-spacing:0;font-size:.9em;font-variant-numeric:tabular-nums}
td,th{padding:2px 8px;text-align:right;white-space:pre;overflow-wrap:normal;border-bottom:1px solid #e4e4e4}.t{text-align:left}th,.t{white-space:pre-wrap}
th{position:sticky;top:0;background:#fff;border-color:#999;vertical-align:bottom}
th button{padding:0;border:0;background:none;color:inherit;text-align:inherit;white-space:inherit;cursor:pointer;min-height:24px;max-width:none}
th button::after{content:"\\a0↕"/"";color:#767676}[aria-sort=ascending] button::after{content:"\\a0↑"/"";color:inherit}[aria-sort=descending] button::after{content:"\\a0↓"/"";color:inherit}
.sideways{margin:0;font-size:.8em;color:#005a8d;text-align:right}.sideways:not([hidden])+.scroll{border-right:2px dotted #005a8d}
@media (max-width:600px){table{font-size:.75em}td,th{padding:2px 4px}}
@media print{.scroll{overflow:visible;max-height:none;border:0!important}table{font-size:min(.9em,110px/var(--columns))}td,th{padding:1px .4em;white-space:pre-wrap}th{position:static}.sideways,th button::after{display:none}}`;

/** Runs in the page. A column of numbers goes by the first number in each cell, and cells without one come last. */
function makeSortable(table: HTMLTableElement): void {
  const [headers, body] = [[...table.rows[0].cells], table.tBodies[0]];
  const rows = [...body.rows];
  const collator = new Intl.Collator("en", { numeric: true });
  const numberIn = (text: string): number => Number(/-?\d[\d.]*(e[+-]?\d+)?/.exec(text.replaceAll(",", ""))?.[0]);
  for (const [c, header] of headers.entries()) {
    const button = Object.assign(document.createElement("button"), { type: "button", textContent: header.textContent });
    if (!button.textContent) button.ariaLabel = `column ${c + 1}`;
    header.replaceChildren(button);
    button.addEventListener("click", () => {
      const sign = header.ariaSort === "ascending" ? -1 : 1;
      for (const other of headers) other.ariaSort = null;
      header.ariaSort = sign > 0 ? "ascending" : "descending";
      const isText = header.classList.contains("t");
      const keyed = rows.map((row) => {
        const text = row.cells[c].textContent ?? "";
        return { row, text, value: isText ? 0 : numberIn(text) };
      });
      keyed.sort((a, b) => {
        const lacking = Number(Number.isNaN(a.value)) - Number(Number.isNaN(b.value));
        return lacking || sign * (isText ? collator.compare(a.text, b.text) : a.value - b.value || 0);
      });
      body.append(...keyed.map(({ row }) => row));
      table.parentElement?.scrollTo({ top: 0 });
    });
  }
}

/** Runs in the page. A phone draws no scroll bar, and a number that is cut off looks like a whole one. */
function signScrolling(frame: HTMLElement): void {
  const sign = Object.assign(document.createElement("p"), {
    className: "sideways",
    textContent: "Scroll sideways for more →",
    hidden: true,
  });
  frame.before(sign);
  const observer = new ResizeObserver(() =>
    requestAnimationFrame(() => {
      sign.hidden = frame.scrollWidth <= frame.clientWidth;
    }),
  );
  for (const box of [frame, frame.children[0]]) observer.observe(box);
}

export const TABLE_SCRIPT = `
document.querySelectorAll(".sortable").forEach(${makeSortable});
document.querySelectorAll(".scroll").forEach(${signScrolling});`;
