// The grid that is open: Tabulator draws, sorts, filters and selects, and the server holds the values.
//
// A row's `key` on the server is its id, which the user may retype. So each row also has a lasting `uid` here.
// The last row is blank and has no key, and typing in it makes a new one.

import { byId, element, fill, on } from "./dom.js";
import { panes } from "./panes.js";
import { ask, inTurn, onState, state } from "./server.js";
import { TabulatorFull as Tabulator } from "./tabulator/tabulator_esm.min.js";

const ROW_HEIGHT = 24;
const MEASURED = 30; // of a column's longest texts, for its width
const WIDTH = { margin: 22, least: 64, description: 190, most: 300, list: 170 }; // pixels
// For a grid that has nothing in it yet.
const HINTS = {
  models: "If several products share the line, type a name for each. Tasks then has a column for their times.",
  operators: "Type an id in the blank row to name an operator. A plan then says who works where.",
  skills: "Name the operators first, in the grid beside this one.",
};

/** What is shown: its `name`, `kind` and `columns` as the server gives them, and Tabulator's `table`. */
export let grid = null;
export const keys = new Map(); // by uid
/** Edits on their way to the server. Until they are there, the grid keeps what was typed. */
export const pending = { count: 0 };

const addedColumns = new Map(); // by file and grid: those that have no value yet
const ruler = element("canvas").getContext("2d");
const collator = new Intl.Collator(undefined, { numeric: true, sensitivity: "base" });
let [lastUid, blankUid] = [0, 0];
let isFiltering = false;
let isDue = false;

const fieldOf = (index) => `c${index}`;
export const columnOf = (component) => grid.columns[component.getField().slice(1)];
export const holder = () => byId("grid").querySelector(".tabulator-tableholder");
export const selection = () => grid.table.getRanges()[0];
export const activeCell = () => selection().getRows()[0]?.getCell(selection().getColumns()[0]);
export const isBlank = (row) => row.getData().uid === blankUid;

export function note(text, isError = false) {
  Object.assign(byId("grid-note"), { textContent: text, hidden: !text, className: isError ? "error" : "" });
}

/** The blank row becomes one to fill, and another takes its place. Returns the uid of the first. */
export function takeBlankRow() {
  const taken = blankUid;
  blankUid = ++lastUid;
  grid.table.addRow({ uid: blankUid, implied: "" });
  return taken;
}

export function selectCell(row, index) {
  const cell = row?.getCell(fieldOf(Math.min(index, grid.columns.length - 1)));
  if (!cell) return;
  selection().setBounds(cell, cell);
  const [own, pane] = [row.getElement(), holder()].map((part) => part.getBoundingClientRect());
  if (own.top < pane.top || own.bottom > pane.top + holder().clientHeight) row.scrollTo("center", true).catch(() => {});
}

export function rowWithKey(key) {
  return grid.table.getRows("active").find((row) => keys.get(row.getData().uid) === key);
}

/** Always a node, since Tabulator would take a string for markup. */
function cellContent(cell) {
  const text = cell.getValue() ?? "";
  if (columnOf(cell.getColumn()).kind === "tick") {
    return element("input", { type: "checkbox", checked: Boolean(text), tabIndex: -1, hidden: isBlank(cell.getRow()) });
  }
  const isImplied = cell.getData().implied.includes(`${cell.getField()} `);
  return element("span", { className: isImplied ? "implied" : "", title: text }, text);
}

/** Numbers by value and text by the alphabet. Empty cells and the blank row stay at the bottom. */
function compare(a = "", b = "", rowA, rowB, _, direction) {
  const lastness = (text, row) => (isBlank(row) ? 2 : Number(!text));
  const order = lastness(a, rowA) - lastness(b, rowB);
  return order ? (direction === "asc" ? order : -order) : parseFloat(a) - parseFloat(b) || collator.compare(a, b);
}

/** A number is matched whole, or by `>` and `<`. Any other text is looked for within the cell. */
function passes(wanted, text = "", { uid }) {
  const [, sign, number] = wanted.match(/^\s*([<>]?)\s*(\d+\.?\d*)\s*$/) ?? [];
  if (uid === blankUid) return true;
  if (sign) return sign === ">" ? parseFloat(text) > number : parseFloat(text) < number;
  return number ? text.split(/[^\d.]+/).includes(number) : text.toLowerCase().includes(wanted.trim().toLowerCase());
}

function widthOf(texts, weight) {
  const { fontSize, fontFamily } = getComputedStyle(document.body);
  ruler.font = `${weight} ${fontSize} ${fontFamily}`;
  const longest = texts.sort((a, b) => b.length - a.length).slice(0, MEASURED);
  return Math.ceil(Math.max(0, ...longest.map((text) => ruler.measureText(text).width)));
}

function definition({ key, title, kind, hint, is_editable: isEditable }, index, rows) {
  const texts = [...new Set(rows.map(({ cells }) => cells[key] ?? ""))];
  const widest = Math.min(Math.max(widthOf(texts, "normal"), widthOf([title], 600)), WIDTH[key === "after" ? "list" : "most"]);
  return {
    field: fieldOf(index),
    titleFormatter: () => element("span", { title: hint }, title),
    formatter: cellContent,
    sorter: compare,
    headerSortTristate: true,
    headerFilter: isFiltering && "input",
    headerFilterFunc: passes,
    hozAlign: { number: "right", tick: "center" }[kind],
    cssClass: isEditable ? "typed" : "computed",
    width: Math.max(WIDTH[key === "description" ? key : "least"], widest + WIDTH.margin),
  };
}

function dataOf({ kind, columns, rows }) {
  const uids = new Map([...keys].map(([uid, key]) => [key, uid]));
  keys.clear();
  const data = rows.map(({ key, cells, implied, is_flagged: isFlagged }, index) => {
    const row = { uid: uids.get(key) ?? ++lastUid, number: index + 1, isFlagged, implied: "" };
    keys.set(row.uid, key);
    columns.forEach((column, at) => {
      row[fieldOf(at)] = cells[column.key] ?? "";
      if (implied.includes(column.key)) row.implied += `${fieldOf(at)} `;
    });
    return row;
  });
  return kind ? [...data, { uid: (blankUid ||= ++lastUid), implied: "" }] : data;
}

async function build(found, data) {
  grid?.table.destroy();
  const place = element("div");
  fill(byId("grid"), place);
  const table = new Tabulator(place, {
    data,
    index: "uid",
    height: "100%",
    rowHeight: ROW_HEIGHT,
    columns: found.columns.map((column, index) => definition(column, index, found.rows)),
    rowHeader: {
      field: "number",
      formatter: (cell) => document.createTextNode(cell.getValue() ?? "+"),
      ...{ width: 44, hozAlign: "center", frozen: true, resizable: false, headerSort: false },
    },
    rowFormatter: (row) => row.getElement().classList.toggle("flagged", Boolean(row.getData().isFlagged)),
    selectableRange: 1,
    selectableRangeRows: true,
    selectableRangeAutoFocus: false,
  });
  grid = { ...found, table };
  await new Promise((resolve) => table.on("tableBuilt", resolve));
  place.querySelector(".tabulator-header").addEventListener("keydown", (event) => event.stopPropagation());
  // The selection is by position, which a filter may leave beyond the last row.
  table.on("dataFiltering", () => {
    const first = table.getRows("active")[0]?.getCell(fieldOf(0));
    if (first) selection().setBounds(first, first);
  });
  byId("grid").dispatchEvent(new CustomEvent("built", { detail: table }));
}

/** Only the rows that differ are drawn anew, so the selection and any sorting stay as they are. */
function update(data) {
  grid.table.getRows().forEach((row, index) => {
    const old = row.getData();
    if (Object.entries(data[index]).every(([field, value]) => old[field] === value)) return;
    row.update(data[index]);
    row.reformat();
  });
}

async function show(found) {
  const isSame = grid?.identity === found.identity;
  if (!isSame) keys.clear();
  const data = dataOf(found);
  const layout = ({ columns, isFiltering }) => JSON.stringify([columns, isFiltering]);
  const hasSameColumns = isSame && layout(grid) === layout(found);
  const uids = (rows) => rows.map((row) => row.uid).join();
  if (hasSameColumns && uids(grid.table.getData()) === uids(data)) return update(data);
  const hadFocus = byId("grid").contains(document.activeElement);
  const was = isSame && {
    top: selection().getTopEdge(),
    left: selection().getLeftEdge(),
    scroll: [holder().scrollLeft, holder().scrollTop],
  };
  await (hasSameColumns ? grid.table.replaceData(data) : build(found, data));
  if (was) {
    const rows = grid.table.getRows("active");
    if (!hasSameColumns) holder().scrollTo(...was.scroll);
    selectCell(rows[Math.min(was.top, rows.length - 1)], Math.max(was.left - 1, 0));
  }
  if (hadFocus) holder().focus();
}

/** For use within `inTurn`. */
export async function load() {
  const name = panes.grid;
  byId("grid").classList.toggle("stale", !state.line);
  for (const tool of byId("grid-tools").children) tool.disabled = !state.line;
  if (!name || !state.line || pending.count || byId("bench").hidden) return;
  const found = { ...(await ask("grid", { name })), name, identity: `${name} ${state.file}`, isFiltering };
  if (pending.count) return;
  const added = (addedColumns.get(found.identity) ?? []).filter(({ key }) => !found.columns.some((column) => column.key === key));
  found.columns.push(...added);
  byId("add-row").hidden = byId("delete-rows").hidden = !found.kind;
  byId("add-column").hidden = !found.takesAttributes;
  const isEmpty = name === "skills" ? !state.line.operators : !found.rows.length;
  if (!byId("grid-note").matches(".error") || grid?.identity !== found.identity) note((isEmpty && HINTS[name]) || "");
  await show(found);
}

function loadSoon() {
  if (!isDue) inTurn(() => ((isDue = false), load()));
  isDue = true;
}

async function addColumn() {
  const title = prompt("The name of the new column, such as machine, safety, quality or picture:")?.trim();
  if (!title) return;
  const [key, others] = [`with:${title}`, addedColumns.get(grid.identity) ?? []];
  const added = { key, title, kind: "text", hint: "", is_editable: true };
  addedColumns.set(grid.identity, [...others.filter((column) => column.key !== key), added]);
  await inTurn(load);
  selectCell(selection().getRows()[0], grid.columns.findIndex((column) => column.key === key));
  activeCell()?.getElement().scrollIntoView({ block: "nearest", inline: "nearest" });
  holder().focus();
}

byId("add-column").onclick = addColumn;
byId("filter").onclick = () => ((byId("filter").ariaPressed = isFiltering = !isFiltering), loadSoon());
byId("back").addEventListener("click", loadSoon);
on("chose-grid", loadSoon);
on("chose-in-chart", (task) => {
  if (grid?.name === "tasks" && panes.grid) selectCell(rowWithKey(task), Math.max(selection().getLeftEdge() - 1, 0));
});
onState((_, onlyProgress) => onlyProgress || loadSoon());
