// Which of the three screens is shown, and the ways to open a file.

import { button, byId, element, fill } from "./dom.js";
import { act, ask, inTurn, onState, state, upload } from "./server.js";

let isChoosing = false;

/** Whether the open line may be replaced. */
export const mayDiscard = () => !state.unsaved || confirm(`Discard the unsaved changes to ${state.file}?`);

// A table is only looked at for now. The question comes when the user accepts it.
const replacesLine = (name) => /\.(tda|alb|in2|txt)$/i.test(name);

async function open(name, send) {
  if (replacesLine(name) && !mayDiscard()) return;
  const wasChoosing = isChoosing;
  isChoosing = false;
  if (!(await send(replacesLine(name)))) isChoosing = wasChoosing;
}

const receive = (file) => file && open(file.name, (discard) => upload(file, discard));

async function listFiles() {
  const { folder, names } = await ask("files");
  const entry = (name) => button(name, () => open(name, (discard) => act("open", { name, discard })));
  byId("folder").textContent = folder;
  fill(byId("files"), ...names.map(entry), !names.length && element("p", {}, "There is no spec or table here yet."));
}

function showScreen() {
  const screen = state.table ? "import" : isChoosing || !state.file ? "start" : "bench";
  if (screen === "start" && byId("start").hidden) inTurn(listFiles);
  for (const main of document.querySelectorAll("main")) main.hidden = main.id !== screen;
  byId("back").hidden = !state.file;
}

byId("open").onclick = () => ((isChoosing = true), state.table ? act("cancel_table") : showScreen());
byId("back").onclick = () => ((isChoosing = false), showScreen());
byId("browse").onclick = () => byId("upload").click();
byId("upload").onchange = async ({ target }) => (await receive(target.files[0]), (target.value = ""));

const hasFiles = (event) => event.dataTransfer.types.includes("Files");
document.addEventListener("dragover", (event) => hasFiles(event) && event.preventDefault());
document.addEventListener("drop", (event) => {
  if (!hasFiles(event)) return;
  event.preventDefault();
  receive(event.dataTransfer.files[0]);
});

onState(showScreen);
