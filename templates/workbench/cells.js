// Changing the grid as in a spreadsheet: typing over a cell, copying and pasting blocks, and whole rows.
//
// The box to type in lies over the grid and is no part of it, so that a grid that is drawn anew loses no typing.

import { showDivision } from "./dividing.js";
import { announce, byId, counted, on } from "./dom.js";
import { activeCell, columnOf, grid, holder, isBlank, keys, load, note, pending } from "./grid.js";
import { rowWithKey, selectCell, selection, takeBlankRow } from "./grid.js";
import { inTurn, performJudged, Refusal, untaken } from "./server.js";

const LEAST_BOX_WIDTH = 120;
const TSV_FIELD = /(?:"((?:[^"]|"")*)"(?=\t|\n|$)|([^\t\n]*))(\t|\n|$)/gy;

const box = byId("cell");
let editing = null; // the cell's row, field and column, and whether the arrows are to leave it
let tabs = 0; // pressed since the last Enter, which returns to the column where they began

const hasFocus = () => grid && document.activeElement === holder();
const rowsOfSelection = () => selection().getRows().filter((row) => !isBlank(row));

/** Sends an action on the open grid. `values` are worked out in their turn, when earlier edits have keys. */
async function send(action, values, taken) {
  const name = grid.name;
  let refusal = null;
  pending.count++;
  await inTurn(async () => {
    try {
      await performJudged(action, { grid: name, ...values() }, taken);
      untaken.delete("cell");
      note("");
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      untaken.set("cell", (refusal = error.message));
      note(refusal, true);
    } finally {
      pending.count--;
    }
  });
  await inTurn(load);
  return refusal;
}

/** `changes` are pairs of a row's uid, or null for a further row, and its cells. */
const edit = (changes) =>
  send(
    "edit",
    () => ({ changes: changes.map(([uid, cells]) => [keys.get(uid) ?? null, cells]) }),
    // A pasted row whose id exists has gone to the row of that id.
    (rows) => {
      const known = new Set(keys.values());
      rows.forEach((key, index) => changes[index][0] && !known.has(key) && keys.set(changes[index][0], key));
    },
  );

/** Moves the selection as Tabulator does for this key. */
function press(key, times = 1) {
  for (let count = 0; count < times; count++) {
    for (const type of ["keydown", "keyup"]) holder().dispatchEvent(new KeyboardEvent(type, { key, bubbles: true }));
  }
}

function moveOn({ key, shiftKey }) {
  if (key === "Enter") press("ArrowLeft", tabs);
  const from = selection().getLeftEdge();
  press({ Enter: shiftKey ? "ArrowUp" : "ArrowDown", Tab: shiftKey ? "ArrowLeft" : "ArrowRight" }[key] ?? key);
  tabs = key === "Tab" ? Math.max(tabs + selection().getLeftEdge() - from, 0) : 0;
}

function placeBox() {
  const cell = editing && grid.table.getRow(editing.uid)?.getCell?.(editing.field);
  const { left, top, width, height } = cell ? cell.getElement().getBoundingClientRect() : {};
  if (!width) return;
  const place = { left, top, width: Math.max(width, LEAST_BOX_WIDTH), height };
  for (const [side, pixels] of Object.entries(place)) box.style[side] = `${pixels}px`;
}

/** With no `text`, the cell's own is opened for correction. */
function begin(text) {
  const cell = activeCell();
  const column = cell && columnOf(cell.getColumn());
  if (!column) return;
  const uid = cell.getData().uid;
  if (column.key === "pieces" && keys.has(uid)) return showDivision(keys.get(uid));
  if (column.kind === "tick") return keys.has(uid) && edit([[uid, { [column.key]: cell.getValue() ? "" : "yes" }]]);
  if (!column.is_editable) return;
  selectCell(cell.getRow(), grid.columns.indexOf(column));
  box.value = text ?? cell.getValue() ?? "";
  const old = text === undefined ? box.value : cell.getValue(); // the box drops a line break
  editing = { uid, field: cell.getField(), column, old, isTypedOver: text === "" };
  box.hidden = false;
  placeBox();
  box.focus();
}

function close() {
  const [was, hadFocus] = [editing, document.activeElement === box];
  editing = null;
  if (hadFocus) holder().focus({ preventScroll: true });
  box.hidden = true;
  return was;
}

/** What is refused opens again for correction, unless the user has gone on to something else. */
async function commit() {
  if (!editing) return;
  const [{ uid, field, column, old }, text] = [close(), box.value];
  const row = grid.table.getRow(uid);
  if (text === (old ?? "") || !row) return;
  if (isBlank(row)) takeBlankRow();
  row.update({ [field]: text });
  const refusal = await edit([[uid, { [column.key]: text }]]);
  if (!refusal || !hasFocus() || pending.count) return;
  const again = grid.table.getRows("active").find((each) => each.getData().uid === uid || isBlank(each));
  selectCell(again, grid.columns.findIndex(({ key }) => key === column.key));
  begin(text);
  box.select();
}

function keyInBox(event) {
  const leaves = ["Enter", "Tab"].includes(event.key) || (editing?.isTypedOver && event.key.startsWith("Arrow"));
  if (event.isComposing || !(leaves || event.key === "Escape")) return;
  event.preventDefault();
  if (leaves) return commit(), moveOn(event);
  close();
  untaken.delete("cell");
  note("");
}

/** Before Tabulator sees it, which would take `%` for an arrow. A letter lands in the box that it opens. */
function keyInGrid(event) {
  const { key } = event;
  if (!event.isTrusted || event.target !== holder()) return;
  const isCommand = (event.ctrlKey && !event.altKey) || event.metaKey; // AltGr, which types, is Ctrl and Alt
  if (!isCommand && key !== " " && ([...key].length === 1 || ["Process", "Dead"].includes(key))) {
    event.stopPropagation();
    if (columnOf(selection().getColumns()[0]).kind !== "tick") begin("");
    return;
  }
  if (key === "Enter" || key === "Tab") moveOn(event);
  else if (key === "F2" || key === " ") begin();
  else if (key === "Delete" || key === "Backspace") clear();
  else if (key === "Escape") byId(`show-${grid.name}`).focus(); // Tab stays within the grid
  else if (isCommand && key === "a") selectAll();
  else return void (tabs = 0);
  event.preventDefault();
  event.stopPropagation();
}

function selectAll() {
  const rows = grid.table.getRows("active").filter((row) => !isBlank(row));
  if (rows.length) selection().setBounds(rows[0].getCells()[1], rows.at(-1).getCells().at(-1));
}

function clear() {
  if (grid.kind && selection().getColumns().length === grid.columns.length) return deleteRows();
  const cells = Object.fromEntries(selection().getColumns().map((column) => [columnOf(column).key, ""]));
  edit(rowsOfSelection().map((row) => [row.getData().uid, cells]));
}

/** Excel's text for a block: tabs between cells, and quotes around one that holds a tab or a line break. */
function blockOf(text) {
  const rows = [[]];
  for (const [, quoted, plain, end] of text.replace(/\r\n?/g, "\n").replace(/\n$/, "").matchAll(TSV_FIELD)) {
    rows.at(-1).push(quoted === undefined ? plain : /[\t\n"]/.test(quoted) ? quoted.replaceAll('""', '"') : `"${quoted}"`);
    if (!end) break;
    if (end === "\n") rows.push([]);
  }
  return rows;
}

function copy(event) {
  if (!hasFocus()) return;
  const field = (text = "") => (/[\t\n"]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  const line = (row) => selection().getColumns().map((column) => field(row.getData()[column.getField()])).join("\t");
  event.clipboardData.setData("text/plain", rowsOfSelection().map(line).join("\n"));
  event.preventDefault();
}

/** One value fills the whole selection. A block starts at its corner, and may run on into new rows. */
function paste(event) {
  let block = blockOf(event.clipboardData.getData("text/plain"));
  const isOneValue = block.length === 1 && block[0].length === 1;
  if (!(hasFocus() || (editing && !isOneValue)) || !event.clipboardData.types.includes("text/plain")) return;
  event.preventDefault();
  close();
  const range = selection();
  if (isOneValue) block = range.getRows().map(() => range.getColumns().map(() => block[0][0]));
  const rows = grid.table.getRows("active").slice(range.getTopEdge()).filter((row) => !isBlank(row));
  const columns = grid.columns.slice(range.getLeftEdge() - 1);
  if (block.some((cells) => cells.slice(columns.length).some(Boolean))) {
    return note(`nothing was pasted: the block is wider than the ${counted(columns.length, "column")} from here on`, true);
  }
  const cellsOf = (texts) => Object.fromEntries(texts.slice(0, columns.length).map((text, index) => [columns[index].key, text]));
  const changes = block.map((texts, index) => [rows[index]?.getData().uid ?? null, cellsOf(texts)]);
  edit(changes.filter(([uid, cells]) => uid || Object.values(cells).some(Boolean)));
}

async function insertRow() {
  const above = rowsOfSelection().at(-1)?.getData().uid;
  let key = null;
  await send("edit", () => ({ changes: [[null, {}]], after: keys.get(above) ?? "" }), (rows) => ([key] = rows));
  selectCell(rowWithKey(key), grid.columns.findIndex((column) => column.key === "description"));
  holder().focus();
}

function deleteRows() {
  const uids = rowsOfSelection().map((row) => row.getData().uid);
  holder().focus();
  send("delete_rows", () => ({ rows: uids.map((uid) => keys.get(uid)).filter(Boolean) }));
}

function markInChart() {
  if (hasFocus() && grid.name === "tasks") announce("chose-in-grid", keys.get(activeCell()?.getData().uid));
}

byId("grid").addEventListener("built", ({ detail: table }) => {
  const isTick = (cell) => columnOf(cell.getColumn())?.kind === "tick";
  table.on("cellDblClick", (_, cell) => isTick(cell) || begin());
  table.on("cellClick", (event, cell) => ((tabs = 0), isTick(cell) && !event.shiftKey && begin()));
  table.on("scrollVertical", placeBox);
  table.on("scrollHorizontal", placeBox);
});
for (const type of ["click", "keyup"]) byId("grid").addEventListener(type, markInChart);
byId("grid").addEventListener("keydown", keyInGrid, { capture: true });
box.addEventListener("keydown", keyInBox);
box.addEventListener("blur", () => document.hasFocus() && commit()); // not on a glance at another window
document.addEventListener("copy", copy);
document.addEventListener("paste", paste);
byId("add-row").onclick = insertRow;
byId("delete-rows").onclick = deleteRows;
on("saving", commit);
