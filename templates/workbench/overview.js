// Moving along a line that is longer than the chart's pane.

import { chart } from "./chart.js";
import { byId, element, fill, onDrag } from "./dom.js";

const FULLEST = 1.25; // of the cycle time: a bar is no higher than this

const overview = byId("overview");
const inView = element("span");
const isLong = () => chart.scrollWidth > chart.clientWidth;

/** A bar for each station, and a frame around those in view. */
export function showOverview(plan) {
  overview.hidden = !plan || !isLong();
  if (overview.hidden) return;
  const bar = ({ name, fill: share, isFlagged }) => {
    const made = element("i", { title: name, className: isFlagged ? "flagged" : "" });
    made.style.height = `${(100 * Math.min(share, FULLEST)) / FULLEST}%`;
    return made;
  };
  fill(overview, ...plan.stations.map(bar), inView);
  follow();
}

/** A chart that scrolls is drawn at its natural size, so the scale moves by as many units as pixels. */
export function keepScaleInView(pane) {
  for (const scale of pane.querySelectorAll(".scale")) scale.setAttribute("transform", `translate(${pane.scrollLeft})`);
}

function follow() {
  const share = (pixels) => `${(100 * pixels) / chart.scrollWidth}%`;
  Object.assign(inView.style, { left: share(chart.scrollLeft), width: share(chart.clientWidth) });
  keepScaleInView(chart);
}

onDrag(overview, ({ clientX }) => {
  const { left, width } = overview.getBoundingClientRect();
  chart.scrollLeft = (chart.scrollWidth * (clientX - left)) / width - chart.clientWidth / 2;
});
chart.addEventListener("scroll", follow);
chart.addEventListener(
  "wheel",
  ({ deltaY }) => chart.scrollHeight <= chart.clientHeight && chart.scrollBy(deltaY, 0),
  { passive: true },
);
