// The page's entry, and its top bar: saving, undo, the comparison and the downloads.

import "./opening.js"; // first, because a chart can be measured only on a screen that is shown
import "./table.js";
import "./editor.js";
import "./board.js";
import "./moving.js";
import "./solving.js";
import { drawChart } from "./chart.js";
import { byId, element, fill } from "./dom.js";
import { act, ask, download, inTurn, onState, poll, state } from "./server.js";

const SHORTCUTS = { s: "save", z: "undo", Z: "redo", y: "redo" };

function changesTable(changes) {
  const row = (tag) => (cells) => element("tr", {}, ...cells.map((text) => element(tag, {}, text)));
  return element("table", {}, row("th")(["Task", "Description", "Saved", "Now"]), ...changes.map(row("td")));
}

async function compare() {
  const { summary, changes, saved, now } = await ask("comparison");
  const charts = [element("div"), element("div")];
  const side = (title, index) => element("div", {}, element("h3", {}, title), charts[index]);
  fill(
    byId("comparison-body"),
    element("p", {}, summary, changes.length && " The tasks that differ are violet."),
    element("div", { className: "sides" }, ...[`Saved: ${saved.headline}`, `Now: ${now.headline}`].map(side)),
    changes.length && changesTable(changes),
  );
  byId("comparison").showModal();
  [saved, now].forEach(({ chart }, index) => drawChart(charts[index], chart));
  const changed = new Set(changes.map(([task]) => task));
  for (const step of byId("comparison").querySelectorAll(".step")) {
    step.classList.toggle("changed", changed.has(step.dataset.task));
  }
}

function saveAs() {
  const name = prompt("Save the spec and its plan in this folder, under the name:", state.file);
  if (name) act("save_as", { name });
}

/** The small boxes keep the browser's own undo. The spec's text shares one history with the plan. */
function shortcut(event) {
  const key = event.shiftKey ? event.key.toUpperCase() : event.key.toLowerCase();
  const action = (event.ctrlKey || event.metaKey) && !event.altKey && SHORTCUTS[key];
  if (!action || byId("bench").hidden || (action !== "save" && event.target.matches("input"))) return;
  event.preventDefault();
  act(action);
}

for (const action of ["save", "undo", "redo"]) byId(action).onclick = () => act(action);
for (const what of ["report", "workbook"]) byId(what).onclick = () => download(what);
byId("save-as").onclick = saveAs;
byId("compare").onclick = () => inTurn(compare);
byId("keep-mine").onclick = () => act("settle", { keep_mine: true });
byId("take-theirs").onclick = () => act("settle", { keep_mine: false });
document.addEventListener("keydown", shortcut);

onState(({ file, unsaved, conflicts, line, plan, table, canUndo, canRedo, canCompare }) => {
  document.title = file ? `${unsaved ? "• " : ""}${file} – tdalbpc` : "tdalbpc";
  byId("file").textContent = file ?? "tdalbpc";
  byId("unsaved").hidden = !unsaved;
  byId("conflict").hidden = !conflicts.length;
  byId("conflict-text").textContent = conflicts.join(" ");
  const hasPlan = line && plan;
  const usable = { save: file, "save-as": file, undo: canUndo, redo: canRedo, report: hasPlan, workbook: hasPlan };
  for (const [id, can] of Object.entries({ ...usable, compare: line && canCompare })) byId(id).disabled = !can || Boolean(table);
});

poll();
