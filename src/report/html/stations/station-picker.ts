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
  const [dayMs, shortestMs] = [864e5, 6e5];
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
    dates[1].valueAsNumber = dayMs * Math.floor((toMs - 1) / dayMs);
    fault.textContent = "";
    draw();
  };
  const showWhole = (): void => show(data.stations[picker.selectedIndex]);
  const timeAt = ({ clientX }: MouseEvent): number => {
    const [[left, right], box] = [drawn[0].axis, holder.getBoundingClientRect()];
    const share = ((clientX - box.left) / box.width - left) / (right - left);
    return period.fromMs + Math.max(0, Math.min(1, share)) * (period.toMs - period.fromMs);
  };

  let pressedMs = Number.NaN;
  holder.addEventListener("mousedown", (event) => {
    pressedMs = (event.target as Element).closest("svg") ? timeAt(event) : Number.NaN;
  });
  addEventListener("mouseup", (event) => {
    const [fromMs, toMs] = [pressedMs, timeAt(event)].sort((a, b) => a - b);
    const isDrag = toMs - fromMs > 0.004 * (period.toMs - period.fromMs);
    if (isDrag) show({ fromMs, toMs: Math.max(toMs, fromMs + shortestMs) });
    pressedMs = Number.NaN;
  });
  for (const date of dates) {
    // The fields are left alone, since the reader may still be typing.
    date.addEventListener("change", () => {
      const [fromMs, toMs] = [dates[0].valueAsNumber, dates[1].valueAsNumber + dayMs];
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
    `<div id="track">${figures.join("")}</div>`,
    `<script type="application/json" id="stations">${JSON.stringify(data).replaceAll("<", "\\u003c")}</script>`,
    `<script>${view.STATION_VIEW_FUNCTIONS.join("\n")}\n(${runStationPicker})(${NARROW});</script>`,
  ].join("");
}
