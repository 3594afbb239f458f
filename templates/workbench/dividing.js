// Dividing a task by hand: choosing one of its ways, or cutting it into new pieces.

import { button, byId, element, fill } from "./dom.js";
import { act, ask, inTurn, perform, Refusal, state } from "./server.js";

const dialog = byId("division");
const boxes = (kind) => [...byId("pieces").querySelectorAll(`.${kind}`)];
const numberIn = (box) => Number(box.value.replace(",", "."));
const rounded = (time) => String(Number(time.toFixed(6)));

let task = null; // its id, with what the server tells of it

function wayButton({ pieces, isUsed }, way) {
  const choose = () => (dialog.close(), act("divide", { task: task.id, way }));
  const made = button("", choose, { disabled: isUsed || !task.isPlaced });
  const blocks = pieces.map(([name, time]) => element("span", {}, `${way ? name : "Whole"} ${time}`));
  made.append(...blocks, element("b", {}, isUsed ? "in use" : task.isPlaced && "Use"));
  return made;
}

function addPiece() {
  const row = element(
    "div",
    {},
    element("input", { className: "name", placeholder: "What is done in this piece", ariaLabel: "The piece's name" }),
    element("input", { className: "time", ariaLabel: "The piece's time", oninput: ({ target }) => takeRest(target) }),
    element("span", {}, state.line.unit),
    button("✕", () => (row.remove(), shareEqually()), { ariaLabel: "Remove the piece" }),
  );
  byId("pieces").append(row);
  shareEqually();
}

/** In the line's own decimals, where the time allows it. */
function shareEqually() {
  const times = boxes("time");
  const share = task.time / times.length;
  for (const box of times) box.value = rounded(Number(share.toFixed(task.decimals)) || share);
  takeRest(null);
  for (const remove of byId("pieces").querySelectorAll("button")) remove.disabled = times.length <= 2;
}

/** The last piece gets what the others leave, unless it is the one that is being typed. */
function takeRest(typed) {
  const times = boxes("time");
  const rest = () => task.time - times.reduce((sum, box) => sum + numberIn(box), 0);
  const last = times.at(-1);
  if (typed !== last && rest() + numberIn(last) > 0) last.value = rounded(rest() + numberIn(last));
  const unit = state.line.unit;
  byId("piece-sum").textContent = Number(rounded(rest())) ? `The pieces must add up to ${task.time} ${unit}` : "";
}

/** A refusal stays in the dialog, beside what was typed. */
async function cut() {
  const [names, times] = ["name", "time"].map((kind) => boxes(kind).map((box) => box.value));
  const values = { task: task.id, names, times, penalty: byId("cut-penalty").value, in_order: byId("in-order").checked };
  try {
    await perform("cut", values, () => dialog.close());
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    Object.assign(byId("cut-refusal"), { textContent: error.message, hidden: false });
  }
}

export const showDivision = (id) =>
  inTurn(async () => {
    task = { id, ...(await ask("ways", { task: id })) };
    byId("division-title").textContent = `Divide ${id} ${task.description} · ${task.time} ${state.line.unit}`;
    fill(byId("ways"), ...(task.ways.length > 1 ? [element("h3", {}, "Its ways"), ...task.ways.map(wayButton)] : []));
    fill(byId("pieces"));
    addPiece();
    addPiece();
    byId("cut-refusal").hidden = true;
    dialog.showModal();
    boxes("name")[0].focus();
  });

byId("add-piece").onclick = addPiece;
byId("cutting").onsubmit = (event) => (event.preventDefault(), inTurn(cut));
