// The page's entry, and its top bar: saving, undo, the downloads and the offer of unsaved work.

import { mayDiscard } from "./opening.js"; // first, because a chart can be measured only on a screen that is shown
import "./table.js";
import "./panes.js";
import "./editor.js";
import "./board.js";
import "./moving.js";
import "./cells.js";
import "./solving.js";
import "./comparing.js";
import { announce, button, byId, element, fill } from "./dom.js";
import { act, download, inTurn, onState, perform, poll, state, tell, untaken } from "./server.js";

const SHORTCUTS = { s: "save", z: "undo", Z: "redo", y: "redo" };
const DOWNLOADS = ["report", "workbook", "export"];

/** What is still being typed goes first. If that is refused, all else is saved, and the notice says so. */
function save(action, values = {}) {
  announce("saving");
  inTurn(async () => {
    await perform(action, values);
    if (untaken.size) tell(`${state.notice} What you typed last was not taken: ${[...untaken.values()].join("; ")}`, true);
  });
}

function saveAs() {
  const name = prompt("Save the spec and its plan in this folder, under the name:", state.file);
  if (name) save("save_as", { name });
}

function offer({ key, name, written }) {
  const when = new Date(written).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  const restore = () => (!(state.hasCopy || state.copyFault) || mayDiscard()) && act("restore", { copy: key, discard: true });
  const discard = () => confirm(`Delete the unsaved work on ${name} for good?`) && act("discard_copy", { copy: key });
  return element(
    "div",
    { className: "banner" },
    `There is unsaved work on ${name}, from ${when}.`,
    button("Restore it", restore, { className: "primary" }),
    button("Discard it", discard),
  );
}

/** The small boxes keep the browser's own undo. The spec's text shares one history with the plan. */
function shortcut(event) {
  const key = event.shiftKey ? event.key.toUpperCase() : event.key.toLowerCase();
  const action = (event.ctrlKey || event.metaKey) && !event.altKey && SHORTCUTS[key];
  if (!action || byId("bench").hidden || (action !== "save" && event.target.matches("input"))) return;
  event.preventDefault();
  if (!document.querySelector("dialog[open]")) byId(action).onclick();
}

for (const action of ["undo", "redo"]) byId(action).onclick = () => act(action);
for (const what of DOWNLOADS) byId(what).onclick = () => (byId("downloads").hidePopover(), download(what));
byId("save").onclick = () => save("save");
byId("save-as").onclick = saveAs;
byId("keep-mine").onclick = () => act("settle", { keep_mine: true });
byId("take-theirs").onclick = () => act("settle", { keep_mine: false });
document.addEventListener("keydown", shortcut, { capture: true });

onState(({ file, unsaved, conflicts, line, plan, table, canUndo, canRedo, copies, copyFault }, onlyProgress) => {
  if (onlyProgress) return;
  document.title = file ? `${unsaved ? "• " : ""}${file} – tdalbpc` : "tdalbpc";
  byId("file").textContent = file ?? "tdalbpc";
  byId("unsaved").hidden = !unsaved;
  byId("conflict").hidden = !conflicts.length;
  byId("conflict-text").textContent = conflicts.join(" ");
  fill(byId("copies"), ...copies.map(offer));
  Object.assign(byId("copy-fault"), { textContent: copyFault, hidden: !copyFault });
  const hasPlan = line && plan;
  const usable = { save: file, "save-as": file, undo: canUndo, redo: canRedo, compare: hasPlan, download: line };
  for (const [id, can] of Object.entries({ ...usable, report: hasPlan, workbook: hasPlan })) {
    byId(id).disabled = !can || Boolean(table);
  }
});

poll();
