// The spec's text. A mirror behind the text area draws the line numbers, the colours and the errors.

import { button, byId, element, fill } from "./dom.js";
import { inTurn, onState, perform, state } from "./server.js";

const RETRY_MS = 1000;
const UNSENT = `unsent:${location.pathname}`;
const KEYWORD_REST_COMMENT = /^(\s*[a-z]+(?=\s+[^\s,→-]))?((?:"(?:[^"\\]|\\.)*"|[^#])*)(#.*)?$/is;

const area = byId("text");
const mirror = byId("mirror");

let base = ""; // the server's text from which the typing started
let shownFile = null;
let isSending = false;
let drawn = []; // what each row of the mirror shows

const isAhead = () => area.value !== base;

function typed() {
  remember();
  drawMirror([]);
  send();
}

/** Keeps what the server does not have yet over a reload. A spec too large for the storage goes without. */
function remember() {
  try {
    if (isAhead()) sessionStorage.setItem(UNSENT, JSON.stringify({ text: area.value, base }));
    else sessionStorage.removeItem(UNSENT);
  } catch (error) {
    console.warn(error);
  }
}

/** All that was typed is sent in one turn, so a Save that follows it cannot overtake any. */
async function send() {
  if (isSending) return;
  isSending = true;
  const went = await inTurn(async () => {
    try {
      while (isAhead()) {
        const text = area.value;
        await perform("write", { text, base }, () => (base = text));
      }
    } finally {
      isSending = false;
    }
  });
  remember();
  if (!went && !byId("offline").hidden) setTimeout(send, RETRY_MS);
}

/** The caret goes to the end of what changed, which shows the user a pin or an undone edit. */
function showText(text, file) {
  const isOtherFile = file !== shownFile;
  shownFile = file;
  if (text === area.value) return;
  const old = area.value;
  let start = 0;
  while (start < text.length && text[start] === old[start]) start++;
  area.value = text;
  const caret = isOtherFile ? 0 : start + Math.max(text.length - old.length, 0);
  area.setSelectionRange(caret, caret);
  drawMirror([]);
  if (isOtherFile) byId("editor").scrollTop = 0;
  else revealLine(text.slice(0, caret > start ? caret - 1 : caret).split("\n").length);
}

function revealLine(number) {
  const row = mirror.children[number - 1];
  row?.scrollIntoView({ block: "nearest" });
  row?.animate({ backgroundColor: ["#ffe9a8", "transparent"] }, 1500);
}

function drawMirror(faults) {
  const faultsByLine = new Map(faults.map((fault) => [fault.line, fault]).reverse());
  let offset = 0;
  const rows = area.value.split("\n").map((text, index) => {
    const fault = faultsByLine.get(index + 1);
    const marked = fault && [fault.severity, ...fault.extent.map((end) => end - offset)];
    offset += [...text].length + 1;
    return { text, marked, key: `${marked}|${text}` };
  });
  // Only the rows between the unchanged head and tail are made anew.
  const common = Math.min(rows.length, drawn.length);
  let [head, tail] = [0, 0];
  while (head < common && rows[head].key === drawn[head].key) head++;
  while (head + tail < common && rows.at(-1 - tail).key === drawn.at(-1 - tail).key) tail++;
  for (const row of [...mirror.children].slice(head, drawn.length - tail)) row.remove();
  const next = mirror.children[head] ?? null;
  for (const row of rows.slice(head, rows.length - tail)) mirror.insertBefore(mirrorRow(row), next);
  drawn = rows;
}

function mirrorRow({ text, marked }) {
  if (marked) {
    const [severity, start, end] = marked;
    const part = (...range) => [...text].slice(...range).join("");
    const mark = element("mark", {}, part(start, end));
    return element("div", { className: severity }, part(0, start), mark, part(end));
  }
  const [, keyword, rest, comment] = text.match(KEYWORD_REST_COMMENT);
  return element("div", {}, keyword && element("b", {}, keyword), rest, comment && element("i", {}, comment));
}

/** The server counts code points, and the text area UTF-16 units. */
const inUnits = (extent) => extent.map((end) => [...area.value].slice(0, end).join("").length);

function faultItem(fault) {
  const goThere = () => {
    area.focus({ preventScroll: true });
    area.setSelectionRange(...inUnits(fault.extent));
    revealLine(fault.line);
  };
  const apply = (fix) => {
    if (isAhead()) return;
    area.setRangeText(fix.text, ...inUnits(fix.extent));
    typed();
  };
  return element(
    "li",
    { className: fault.severity },
    fault.line && button(`Line ${fault.line}`, goThere, { className: "link" }),
    ` ${fault.message} `,
    fault.hint && element("span", { className: "quiet" }, `(${fault.hint}) `),
    ...fault.fixes.slice(0, 3).map((fix) => button(fix.title, () => apply(fix))),
  );
}

function resumeTyping() {
  const unsent = JSON.parse(sessionStorage.getItem(UNSENT));
  if (!unsent) return;
  [area.value, base] = [unsent.text, unsent.base];
  typed();
}

area.addEventListener("input", typed);
resumeTyping();

onState((_, onlyProgress) => {
  if (onlyProgress || isAhead()) return;
  showText(state.text, state.file);
  base = area.value;
  drawMirror(state.faults);
  fill(byId("faults"), ...state.faults.map(faultItem));
});
