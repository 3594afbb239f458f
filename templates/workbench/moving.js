// Turns the pointer and the keys into selecting, picking up and dropping.

import { chart, nodesOf, pieceOf } from "./chart.js";
import { byId } from "./dom.js";
import { aim, drop, held, newStation, pickUp, placeOf, release } from "./holding.js";
import { select, togglePin } from "./inspector.js";
import { onState, state } from "./server.js";

const DRAG_PIXELS = 4; // a shorter move is a click
const SCROLL_EDGE = 24;
const SCROLL_PIXELS = 8; // in each frame
const PIECES = ".step, .unplaced";
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

const ghost = byId("ghost");
const clamp = (value, last) => Math.min(Math.max(value, 1), last);

let press = null; // the piece under the pressed pointer, and where the pointer was and is

function pointerDown(event) {
  const node = event.target.closest(PIECES);
  if (event.button) return;
  if (held) {
    // It was picked up by keyboard or button, and a click sets it down.
    const target = event.target.closest(".target");
    aim(target && placeOf(target));
    drop();
  } else if (node && state.line) {
    press = { piece: pieceOf(node, state.plan), start: event, now: event, isDrag: false };
    select(press.piece);
  }
}

function pointerMove(event) {
  if (press) press.now = event;
  if (!press || press.isDrag) return;
  if (Math.hypot(event.clientX - press.start.clientX, event.clientY - press.start.clientY) < DRAG_PIXELS) return;
  press.isDrag = true;
  ghost.textContent = press.piece.task;
  pickUp(press.piece);
  followPointer();
}

/** In every frame, since the chart may scroll under a pointer that rests. */
function followPointer() {
  ghost.hidden = !(press && held);
  if (ghost.hidden) return;
  const { clientX: x, clientY: y } = press.now;
  const [box, dock] = [chart, byId("dock")].map((part) => part.getBoundingClientRect());
  const [top, bottom] = [box.top, Math.min(box.bottom, dock.top)];
  if (y < dock.top) chart.scrollTop += SCROLL_PIXELS * ((y > bottom - SCROLL_EDGE) - (y < top + SCROLL_EDGE));
  ghost.style.translate = `${x + 12}px ${y - 28}px`;
  aimAt(press.now);
  requestAnimationFrame(followPointer);
}

function aimAt({ clientX, clientY }) {
  const target = document.elementFromPoint(clientX, clientY)?.closest(".target");
  if (!target?.matches(".aimed")) aim(target ? placeOf(target) : null);
}

function pointerUp(event) {
  const wasDrag = press?.isDrag && held;
  press = null;
  if (!wasDrag) return;
  if (event.type === "pointercancel") return release();
  aimAt(event);
  drop();
}

function keyWhileHolding(key) {
  if (key in ARROWS) {
    const [across, up] = ARROWS[key];
    const { station, leg } = held.aimed ?? held.from;
    const otherLeg = up > 0 ? "out" : "in";
    aim({ station: clamp(station + across, newStation()), leg: up && state.line.isU ? otherLeg : leg });
    chart.querySelector(".target.aimed")?.scrollIntoView({ block: "nearest" });
  } else if (key === "Enter" || key === " ") drop();
  else if (key === "Escape" || key === "Tab") release();
  else return false;
  return true;
}

function keyOnPiece(key, piece) {
  if (key in ARROWS && piece.station) nodesOf(neighbour(piece, ...ARROWS[key]))[0].focus();
  else if (key === "Enter" || key === " ") pickUp(piece);
  else if (key.toLowerCase() === "p") togglePin();
  else return false;
  return true;
}

/** The next piece in the chart, passing over empty stations. */
function neighbour(piece, across, up) {
  const { stations } = state.plan;
  let station = piece.station + across;
  while (stations[station - 1]?.tasks.length === 0) station += across;
  if (!stations[station - 1]) return piece;
  return { station, step: clamp(piece.step + up, stations[station - 1].tasks.length) };
}

function keyDown(event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const node = state.line && event.target.closest(PIECES);
  const isUsed = held ? keyWhileHolding(event.key) : node && keyOnPiece(event.key, pieceOf(node, state.plan));
  if (isUsed) event.preventDefault();
}

byId("bench").addEventListener("pointerdown", pointerDown);
// On the document, because Chromium gives an SVG element with such a listener a tab stop.
document.addEventListener("focusin", ({ target }) => {
  if (target.matches(PIECES) && state.line) select(pieceOf(target, state.plan));
});
document.addEventListener("pointermove", pointerMove);
document.addEventListener("pointerup", pointerUp);
document.addEventListener("pointercancel", pointerUp);
document.addEventListener("keydown", keyDown);
// The pressed piece may be elsewhere in a new chart.
onState((_, onlyProgress) => onlyProgress || (press = null));
