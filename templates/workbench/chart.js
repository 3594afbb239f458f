// Finds things in the chart, and draws over it.

import { byId, svgElement } from "./dom.js";

const PIN = "M-4-7h8v2h-1.5v4l3 3h-4.7l-.8 6l-.8-6h-4.7l3-3v-4h-1.5z"; // a drawing pin around the origin
const SIGN = { height: 20, width: 24, widthOnU: 52 };

export const chart = byId("chart");

/** Show a drawing from the server, which has escaped all text in it. */
export function draw(target, markup) {
  target.innerHTML = markup;
  return target;
}

/** A piece is a task's id, with its station and its step there. Station 0 is no station. */
export function pieceOf(node, plan) {
  if (node.matches(".unplaced")) return { task: node.value, station: 0, step: 0 };
  const [station, step] = [Number(node.dataset.station), Number(node.dataset.step)];
  return { task: plan.stations[station - 1].tasks[step - 1], station, step };
}

/** On a U there are two: one in the Yamazumi, and one in the view from above. */
export function nodesOf(piece) {
  if (!piece.station) return [...document.querySelectorAll(".unplaced")].filter((node) => node.value === piece.task);
  return [...chart.querySelectorAll(`.step[data-station="${piece.station}"][data-step="${piece.step}"]`)];
}

export function markPin(step) {
  const [x, y, width] = ["x", "y", "width"].map((name) => Number(step.querySelector("rect").getAttribute(name)));
  step.append(svgElement("path", { class: "pin", d: PIN, transform: `translate(${x + width - 2} ${y + 5}) rotate(35)` }));
}

/** A line where the held piece would go: behind a later step, or before an earlier one. */
export function markInsertion(piece, step, isRefused) {
  for (const old of chart.querySelectorAll(".insertion")) old.remove();
  for (const node of step ? nodesOf({ ...piece, step }) : []) {
    const { x, y, width, height } = node.querySelector("rect").getBBox();
    const isOnTop = step > piece.step === (node.matches(".strip *") || node.dataset.leg === "out");
    const line = { class: `insertion${isRefused ? " breaks" : ""}`, d: `M${x - 3} ${isOnTop ? y : y + height}h${width + 6}` };
    node.closest("g.station").parentNode.append(svgElement("path", line));
  }
}

/** Cover each station with an area to drop on, or on a U with one for each leg. */
export function addDropZones(isU) {
  for (const station of chart.querySelectorAll("g.station")) {
    const ground = station.querySelector(".ground, .column");
    const { x, y, width, height } = ground.getBBox();
    let boxes = { in: { x, y, width, height } };
    if (isU && ground.matches(".ground")) {
      boxes = { in: { x, y: y + height / 2, width, height: height / 2 }, out: { x, y, width, height: height / 2 } };
    } else if (isU) {
      boxes = { in: { x, y, width: width / 2, height }, out: { x: x + width / 2, y, width: width / 2, height } };
    }
    for (const [leg, box] of Object.entries(boxes)) {
      const zone = svgElement("g", { class: "target", "data-to": station.dataset.station, "data-leg": leg });
      zone.append(svgElement("rect", { class: "area", ...box, rx: 4 }), ...sign(box, isU));
      station.parentNode.insertBefore(zone, station.parentNode.querySelector(".scale")); // over the cycle line
    }
  }
}

/** Where the verdict on a drop zone is written. */
function sign(box, isU) {
  const [centre, width, height] = [box.x + box.width / 2, isU ? SIGN.widthOnU : SIGN.width, SIGN.height];
  return [
    svgElement("rect", { class: "sign", x: centre - width / 2, y: box.y, width, height, rx: height / 2 }),
    svgElement("text", { x: centre, y: box.y + height / 2 }),
  ];
}

export function removeDropZones() {
  for (const zone of chart.querySelectorAll(".target, .insertion")) zone.remove();
}
