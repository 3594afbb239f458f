// Which grid is shown below the chart, whether the text is, and how high they are.

import { announce, byId, onDrag } from "./dom.js";
import { onState, state } from "./server.js";

const GRIDS = ["tasks", "stations", "models", "operators", "skills"];
const KEY_PIXELS = 24;
const STORED = "panes";

/** `grid` is empty while none is shown. A reload keeps the choice. */
export const panes = { grid: "tasks", text: false, ...JSON.parse(sessionStorage.getItem(STORED)) };

const lower = byId("lower");
let wasSound = true;

function arrange(change = {}) {
  sessionStorage.setItem(STORED, JSON.stringify(Object.assign(panes, change)));
  for (const name of GRIDS) byId(`show-${name}`).ariaPressed = panes.grid === name;
  byId("show-text").ariaPressed = panes.text;
  byId("grid-pane").hidden = byId("grid-tools").hidden = !panes.grid;
  byId("spec").hidden = !panes.text;
  lower.classList.toggle("closed", !panes.grid && !panes.text);
  if (panes.height) lower.style.setProperty("--lower", `${panes.height}px`);
  if ("grid" in change) announce("chose-grid");
}

for (const name of GRIDS) byId(`show-${name}`).onclick = () => arrange({ grid: panes.grid === name ? "" : name });
byId("show-text").onclick = () => arrange({ text: !panes.text });
onDrag(byId("divider"), ({ clientY }) => arrange({ height: innerHeight - clientY - byId("divider").offsetHeight / 2 }));
byId("divider").onkeydown = ({ key }) => {
  const by = { ArrowUp: KEY_PIXELS, ArrowDown: -KEY_PIXELS }[key];
  if (by) arrange({ height: lower.offsetHeight + by });
};
arrange();

// Only the text can correct a spec that has errors. Its button counts the warnings and the impossible tasks too.
onState(() => {
  const isSound = Boolean(state.line) || !state.file;
  if (wasSound && !isSound) arrange({ text: true });
  wasSound = isSound;
  const title = state.faults.map(({ message }) => message).join("\n");
  Object.assign(byId("fault-count"), { textContent: state.faults.length || "", title });
});
