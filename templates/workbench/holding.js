// A piece in the hand: shows where it may go, and drops it. The pointer and the keyboard both use this.

import { addDropZones, markInsertion, nodesOf, removeDropZones } from "./chart.js";
import { announce, button, byId, fill } from "./dom.js";
import { ask, complain, inTurn, performJudged, state } from "./server.js";

const STATIONS_PER_QUESTION = 8;
const SIGNS = { fits: "✓", costs: "+", breaks: "✕" }; // so that colour is not the only sign
const HELP = `✓ fits, + needs more people or time, ✕ breaks a rule.
Drop it on another step of its station to change their order. Esc puts it back.`;

/** The piece, where it is `from`, the place that it is `aimed` at, and the verdicts so far by place and by step. */
export let held = null;

const keyOf = (place) => `${place.station} ${place.leg}`;
const targetsAt = (place) =>
  document.querySelectorAll(`.target[data-to="${place.station}"][data-leg="${place.leg}"]`);
const legText = (leg) => (state.line.isU ? ` ${leg}` : "");

export const placeOf = (target) => ({ station: Number(target.dataset.to), leg: target.dataset.leg });
export const newStation = () => state.plan.stations.length + 1;

export function pickUp(piece) {
  const nodes = nodesOf(piece);
  const from = { station: piece.station, leg: nodes[0].dataset.leg ?? "in" };
  held = { piece, from, aimed: null, verdicts: new Map(), orders: new Map() };
  for (const node of nodes) node.classList.add("held");
  addDropZones(state.line.isU);
  for (const target of targetsAt(from)) target.classList.add("home");
  showDock();
  aim(piece.station ? from : { ...from, station: 1 });
  const hold = held;
  judgeStations(hold).catch((error) => held === hold && complain(error)); // after a drop, nobody wants the answer
}

/** A place with a `step` is another in the order of the piece's own station. */
export function aim(place) {
  held.aimed = place;
  if (place?.step && !held.orders.has(place.step)) judgeOrder(held, place.step);
  markInsertion(held.piece, place?.step, held.orders.get(place?.step));
  for (const target of document.querySelectorAll(".target.aimed")) target.classList.remove("aimed");
  for (const target of place ? targetsAt(place) : []) target.classList.add("aimed");
  byId("dock-text").textContent = aimText();
}

export function release() {
  held = null;
  removeDropZones();
  for (const node of document.querySelectorAll(".held")) node.classList.remove("held");
  byId("dock").hidden = true;
}

export function drop() {
  const { piece, from, aimed } = held;
  release();
  if (aimed?.step) return reorder(piece, aimed.step);
  if (!aimed || keyOf(aimed) === keyOf(from)) return;
  announce("dropped", { task: piece.task, station: aimed.station });
  inTurn(() => performJudged("move", { ...piece, to: aimed.station, leg: aimed.leg }));
}

export const reorder = (piece, to) => inTurn(() => performJudged("reorder", { ...piece, to }));

async function judgeOrder(hold, to) {
  hold.orders.set(to, null);
  hold.orders.set(to, await ask("order", { ...hold.piece, to }).catch(() => null));
  if (held === hold) aim(hold.aimed);
}

function aimText() {
  const { piece, from, aimed, verdicts, orders } = held;
  if (aimed?.step) {
    const verdict = orders.get(aimed.step);
    return `${piece.task} as step ${aimed.step}${verdict === null ? "" : `: ${verdict || "it fits"}.`}`;
  }
  if (!aimed || keyOf(aimed) === keyOf(from)) {
    return `Holding ${piece.task}. ${HELP}`;
  }
  const [judged, station] = [verdicts.get(keyOf(aimed)), state.plan.stations[aimed.station - 1]];
  const leg = state.line.isU ? ` on the way ${aimed.leg}` : "";
  const joins = aimed.station !== from.station && station?.tasks.includes(piece.task) ? ", joining its other piece" : "";
  const where = `${piece.task} to ${station?.name ?? state.plan.nextStation}${leg}${joins}`;
  return judged ? `${where}: ${judged.reason || "it fits"}.` : where;
}

/** The dock repeats every station in small, so that a long line needs no scrolling, and offers a new one. */
function showDock() {
  const chips = [];
  for (let station = 1; station <= newStation(); station++) {
    for (const leg of state.line.isU ? ["in", "out"] : ["in"]) {
      const title = (station === newStation() ? "new" : state.plan.stations[station - 1].label) + legText(leg);
      const dropHere = () => (aim({ station, leg }), drop());
      const chip = button(title, dropHere, { className: "target", tabIndex: -1 });
      Object.assign(chip.dataset, { to: station, leg });
      chips.push(chip);
    }
  }
  fill(byId("dock-stations"), ...chips);
  byId("dock").hidden = false;
}

/** The nearest stations come first, as the likeliest to be wanted. */
async function judgeStations(hold) {
  const distance = (station) => Math.abs(station - hold.from.station);
  const waiting = Array.from({ length: newStation() }, (_, index) => index + 1);
  waiting.sort((a, b) => distance(a) - distance(b));
  while (waiting.length && held === hold) {
    const verdicts = await ask("targets", { ...hold.piece, stations: waiting.splice(0, STATIONS_PER_QUESTION) });
    if (held !== hold) return;
    verdicts.forEach(showVerdict);
    aim(hold.aimed);
  }
}

function showVerdict(judged) {
  held.verdicts.set(keyOf(judged), judged);
  for (const target of targetsAt(judged)) {
    target.classList.add(judged.verdict);
    target.dataset.sign = SIGNS[judged.verdict];
    target.querySelector("text")?.append(SIGNS[judged.verdict] + legText(judged.leg));
  }
}
