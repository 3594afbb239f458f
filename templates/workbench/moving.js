// Turns the pointer and the keys into selecting, picking up and dropping.

import { chart, nodesOf, pieceOf } from "./chart.js";
import { showDivision } from "./dividing.js";
import { announce, byId, clamp } from "./dom.js";
import { aim, drop, held, newStation, pickUp, placeOf, release, reorder } from "./holding.js";
import { select, togglePin } from "./inspector.js";
import { onState, state } from "./server.js";

const DRAG_PIXELS = 4; // a shorter move is a click
const SCROLL_EDGE = 24;
const SCROLL_PIXELS = 10; // in each frame
const GHOST = { right: 12, up: 32 }; // from the pointer
const PIECES = ".step, .unplaced";
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

const ghost = byId("ghost");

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
    announce("chose-in-chart", press.piece.task);
  }
}

function pointerMove(event) {
  if (press) press.now = event;
  if (!press || press.isDrag) return;
  if (Math.hypot(event.clientX - press.start.clientX, event.clientY - press.start.clientY) < DRAG_PIXELS) return;
  press.isDrag = true;
  const task = state.plan.tasks.find(({ id }) => id === press.piece.task);
  ghost.textContent = `${task.id} ${task.description}`;
  pickUp(press.piece);
  followPointer();
}

/** In every frame, since the chart may scroll under a pointer that rests. */
function followPointer() {
  ghost.hidden = !(press && held);
  if (ghost.hidden) return;
  const { clientX: x, clientY: y } = press.now;
  const [box, text] = [chart, byId("dock-text")].map((part) => part.getBoundingClientRect());
  const towards = (at, first, last) => SCROLL_PIXELS * ((at > last - SCROLL_EDGE) - (at < first + SCROLL_EDGE));
  if (y > box.top && y < box.bottom) chart.scrollBy(towards(x, box.left, box.right), towards(y, box.top, box.bottom));
  // The label keeps off the text that explains the drop: above it, or below it once the pointer is.
  const top = y < text.bottom ? Math.min(y - GHOST.up, text.top - ghost.offsetHeight) : Math.max(y + GHOST.right, text.bottom);
  ghost.style.translate = `${x + GHOST.right}px ${top}px`;
  aimAt(press.now);
  requestAnimationFrame(followPointer);
}

function aimAt({ clientX, clientY }) {
  const under = document.elementsFromPoint(clientX, clientY);
  const target = under[0]?.closest(".target");
  const step = Number(target?.dataset.to) === held.piece.station && stepAt(under, clientY);
  const place = step ? { ...held.from, step } : target ? placeOf(target) : null;
  if (JSON.stringify(place) !== JSON.stringify(held.aimed)) aim(place);
}

/** The other step of the held piece's station that is under the pointer. The room above a stack is its last. */
function stepAt(under, y) {
  const { piece, from } = held;
  if (!chart.contains(under[0])) return 0;
  const [last] = nodesOf({ ...piece, step: state.plan.stations[piece.station - 1].tasks.length });
  const isAbove = !state.line.isU && y < last.getBoundingClientRect().top;
  const node = isAbove ? last : under.map((part) => part.closest(".step")).find(Boolean);
  const step = node && (node.dataset.leg ?? "in") === from.leg ? Number(node.dataset.step) : 0;
  return step === piece.step ? 0 : step;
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
    aim({ station: clamp(station + across, 1, newStation()), leg: up && state.line.isU ? otherLeg : leg });
    chart.querySelector(".target.aimed")?.scrollIntoView({ block: "nearest", inline: "center" });
  } else if (key === "Enter" || key === " ") drop();
  else if (key === "Escape" || key === "Tab") release();
  else return false;
  return true;
}

function keyOnPiece({ key, shiftKey }, piece) {
  if (shiftKey && ARROWS[key]?.[1] && piece.station) reorder(piece, piece.step + ARROWS[key][1]);
  else if (key in ARROWS && piece.station) nodesOf(neighbour(piece, ...ARROWS[key]))[0].focus();
  else if (key === "Enter" || key === " ") pickUp(piece);
  else if (key.toLowerCase() === "p") togglePin();
  else if (key.toLowerCase() === "d") showDivision(piece.task);
  else return false;
  return true;
}

/** The next piece in the chart, passing over empty stations. */
function neighbour(piece, across, up) {
  const { stations } = state.plan;
  let station = piece.station + across;
  while (stations[station - 1]?.tasks.length === 0) station += across;
  if (!stations[station - 1]) return piece;
  return { station, step: clamp(piece.step + up, 1, stations[station - 1].tasks.length) };
}

function keyDown(event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const node = state.line && event.target.closest(PIECES);
  const isUsed = held ? keyWhileHolding(event.key) : node && keyOnPiece(event, pieceOf(node, state.plan));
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
