// The part of the page in which the reader picks a station and a period.
import { NARROW, WIDE } from "../draw.js";
import { escapeHtml, htmlOf } from "../markup.js";
import * as view from "./station-view.js";
import type { Period } from "./time-chart.js";

// The page has this under its plain name.
const { stationCharts } = view;

/** Runs in the page. Below `leastWidth` the charts shrink, as the other plots do. */
function runStationPicker(leastWidth: number): void {
  const byId = <T extends HTMLElement>(id: string): T => document.getElementById(id) as T;
  const data: view.StationsData = JSON.parse(byId("stations").textContent ?? "");
  const [picker, holder, fault] = [byId<HTMLSelectElement>("station"), byId("track"), byId("fault")];
  const dates = [byId<HTMLInputElement>("from"), byId<HTMLInputElement>("to")];
  const blank = holder.children[0].cloneNode(true) as HTMLElement;
  const [dayMs, shortestMs, shortestDragPx] = [864e5, 6e5, 4];
  let period: Period;
  let drawn: view.Drawn[] = [];
  const draw = (): void => {
    drawn = stationCharts(data, picker.selectedIndex, Math.max(leastWidth, holder.clientWidth), period);
    const figures = drawn.map(({ name, svg, caption }) => {
      const figure = blank.cloneNode(true) as HTMLElement;
      figure.dataset.name = name;
      figure.children[0].innerHTML = svg;
      figure.children[0].children[0].setAttribute("aria-label", caption);
      figure.children[1].childNodes[0].textContent = `${caption} `;
      return figure;
    });
    holder.replaceChildren(...figures);
  };
  const show = ({ fromMs, toMs }: Period): void => {
    period = { fromMs, toMs };
    dates[0].valueAsNumber = dayMs * Math.floor(fromMs / dayMs);
    dates[1].valueAsNumber = dayMs * Math.floor(toMs / dayMs);
    fault.textContent = "";
    draw();
  };
  const showWhole = (): void => show(data.stations[picker.selectedIndex]);
  /** Where the pointer is on the axis of time, as a share of the charts' width. */
  const shareAt = ({ clientX }: PointerEvent): number => {
    const [[left, right], box] = [drawn[0].axis, holder.getBoundingClientRect()];
    return Math.max(left, Math.min(right, (clientX - box.left) / box.width));
  };
  const timeAt = (share: number): number => {
    const [left, right] = drawn[0].axis;
    return period.fromMs + ((share - left) / (right - left)) * (period.toMs - period.fromMs);
  };

  let pressed: { pointerId: number; share: number } | undefined;
  const selectionTo = (event: PointerEvent): number[] | undefined =>
    pressed?.pointerId === event.pointerId ? [pressed.share, shareAt(event)].sort((a, b) => a - b) : undefined;
  const shade = (selection?: number[]): void => {
    for (const shaded of holder.querySelectorAll(".selection")) shaded.remove();
    if (!selection) return;
    const [from, to] = selection;
    const rect = `<rect class="selection" x="${100 * from}%" width="${100 * (to - from)}%" height="100%" fill="${data.colours.level}" opacity="0.2"/>`;
    for (const svg of holder.querySelectorAll("svg")) svg.insertAdjacentHTML("beforeend", rect);
  };
  holder.addEventListener("pointerdown", (event) => {
    if (!event.isPrimary || event.button !== 0 || !(event.target as Element).closest("svg")) return;
    pressed = { pointerId: event.pointerId, share: shareAt(event) };
    holder.setPointerCapture(event.pointerId);
  });
  holder.addEventListener("pointermove", (event) => shade(selectionTo(event)));
  holder.addEventListener("pointerup", (event) => {
    const [from, to] = selectionTo(event) ?? [0, 0];
    if ((to - from) * holder.clientWidth < shortestDragPx) return;
    show({ fromMs: timeAt(from), toMs: Math.max(timeAt(to), timeAt(from) + shortestMs) });
  });
  // This follows the release, and also a touch that the browser takes over to scroll the page.
  holder.addEventListener("lostpointercapture", () => {
    pressed = undefined;
    shade();
  });
  for (const date of dates) {
    // The fields are left alone, since the reader may still be typing.
    date.addEventListener("change", () => {
      const [fromMs, toMs] = [dates[0].valueAsNumber, dates[1].valueAsNumber + dayMs - 1];
      const isComplete = [fromMs, toMs].every((ms) => ms > Date.UTC(1900, 0) && ms < Date.UTC(2200, 0));
      if (!isComplete) fault.textContent = "Give both dates, with years from 1900 to 2199.";
      else if (fromMs >= toMs) fault.textContent = "The first date is after the second, so the charts are unchanged.";
      else {
        fault.textContent = "";
        period = { fromMs, toMs };
        draw();
      }
    });
  }
  picker.addEventListener("change", showWhole);
  byId("whole").addEventListener("click", showWhole);
  addEventListener("resize", draw);
  addEventListener("pageshow", showWhole);
  showWhole();
}

export function stationPicker(data: view.StationsData): string {
  const options = data.stations.map(({ name }) => `<option>${escapeHtml(name)}</option>`).join("");
  // The first station is drawn here too, for a viewer that runs no script.
  const figures = stationCharts(data, 0, WIDE).map(htmlOf);
  return [
    `<p class="picker"><label>Station <select id="station">${options}</select></label> `,
    '<label>From <input type="date" id="from"></label> <label>To <input type="date" id="to"></label> ',
    '<button type="button" id="whole">Whole record</button> <strong id="fault" role="alert"></strong></p>',
    `<div id="track" style="touch-action:pan-y pinch-zoom">${figures.join("")}</div>`,
    `<script type="application/json" id="stations">${JSON.stringify(data).replaceAll("<", "\\u003c")}</script>`,
    `<script>${view.STATION_VIEW_FUNCTIONS.join("\n")}\n(${runStationPicker})(${NARROW});</script>`,
  ].join("");
}
