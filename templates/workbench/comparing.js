// Two plans on one scale, with the steps from one to the other: for Compare, and for the choices of Rebalance.

import { draw } from "./chart.js";
import { button, byId, counted, element, fill, refill } from "./dom.js";
import { keepScaleInView } from "./overview.js";
import { act, ask, inTurn, onState } from "./server.js";

const HEADING = 22; // pixels above each chart
const SCROLLBAR = 16;
const TITLES = { comparison: "Compare with", choices: "Rebalance to" };

const [dialog, sides] = [byId("comparison"), byId("sides")];
let wasSolving = false;

function side({ headline, figures, chart }, title) {
  const faults = Number(figures.Violations);
  const told = Object.entries(figures).filter(([name]) => /^(Highest|Efficiency)/.test(name));
  const heading = element(
    "h3",
    {},
    `${title}: ${headline}`,
    ...told.map(([name, value]) => element("span", {}, `${name} ${value}`)),
    faults && element("span", { className: "bad" }, counted(faults, "violation")),
  );
  return [heading, draw(element("div"), chart)];
}

async function show(question, wanted = -1) {
  byId("comparison-title").textContent = TITLES[question];
  byId("choose").hidden = question !== "choices";
  if (!dialog.open) {
    for (const id of ["options", "comparison-key", "sides", "changes"]) fill(byId(id));
    dialog.showModal();
  }
  const size = { width: sides.offsetWidth - SCROLLBAR, height: Math.floor((sides.offsetHeight - SCROLLBAR) / 2) - HEADING };
  const found = await ask(question, { ...size, option: wanted }).catch((error) => (dialog.close(), Promise.reject(error)));
  const offer = ({ title, about }, index) => {
    const made = button(element("b", {}, title), () => inTurn(() => show(question, index)), { id: `option-${index}` });
    made.append(element("small", {}, about));
    return Object.assign(made, { ariaPressed: index === found.option });
  };
  refill(byId("options"), ...found.options.map(offer));
  byId(`option-${found.option}`).scrollIntoView({ block: "nearest", inline: "nearest" });
  draw(byId("comparison-key"), found.key);
  fill(sides, ...side(found.sides[0], "Before"), ...side(found.sides[1], "After"));
  keepScaleInView(sides);
  fill(
    byId("changes"),
    element("p", {}, element("b", {}, found.summary), " ", [...found.notes, found.remark].join(" ")),
    element("ol", {}, ...found.steps.map((step) => element("li", {}, step))),
  );
  byId("choose").onclick = () => (dialog.close(), act("choose", { option: found.option }));
}

export const showChoices = () => inTurn(() => show("choices"));

byId("compare").onclick = () => inTurn(() => show("comparison"));
sides.addEventListener("scroll", () => keepScaleInView(sides));

// The choices open when they arrive, unless the user is in the middle of something else.
onState(({ outcome, job }) => {
  const isBusy = document.querySelector("dialog[open], #cell:focus, #text:focus");
  if (outcome?.hasChoices && wasSolving && !isBusy) showChoices();
  wasSolving = Boolean(job);
});
