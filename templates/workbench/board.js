// The right half of the page: the plan's figures, its chart, and what is wrong with it.

import { chart, drawChart, markPin, nodesOf, pieceOf } from "./chart.js";
import { button, byId, counted, element, fill, option } from "./dom.js";
import { release } from "./holding.js";
import { pieceNear, restoreSelection } from "./inspector.js";
import { act, onState, state } from "./server.js";

const FIGURES = ["Efficiency", "Idle", "Smoothness"];

let dismissed = null; // the outcome that the user has closed, as JSON

function goTo(task) {
  const [node] = nodesOf(pieceNear({ task }));
  node?.focus();
  node?.scrollIntoView({ block: "nearest" });
}

function badge(plan) {
  if (!state.line) return ["bad", "the spec has errors"];
  if (!plan) return ["", ""];
  if (plan.violations.length) return ["bad", counted(plan.violations.length, "violation")];
  return ["good", plan.status === "optimal" ? "optimal" : "valid"];
}

function showSummary(plan) {
  const [className, textContent] = badge(plan);
  Object.assign(byId("badge"), { className, textContent });
  byId("headline").textContent = plan ? plan.headline[0].toUpperCase() + plan.headline.slice(1) : "No plan yet";
  const verdict = state.line ? plan?.verdict.join(" ") : plan && "The chart is brought up to date once the errors are corrected.";
  const advice = plan ? "Move tasks by hand, or let Rebalance find the fewest moves." : "";
  Object.assign(byId("verdict"), { textContent: verdict || advice, title: verdict || "" });
  const figures = (plan?.figures ?? []).filter(([name]) => FIGURES.includes(name));
  const figure = ([name, value, title]) => element("div", { title }, element("dt", {}, name), element("dd", {}, value));
  fill(byId("figures"), ...figures.map(figure));
}

function showOutcome(outcome) {
  const panel = byId("outcome");
  if (!outcome) dismissed = null;
  panel.hidden = !outcome || JSON.stringify(outcome) === dismissed;
  if (panel.hidden) return;
  const dismiss = () => ((dismissed = JSON.stringify(outcome)), showOutcome(outcome));
  const statements = outcome.statements.length && element("pre", {}, outcome.statements.join("\n"));
  const accept = () => act("accept_suggestion");
  fill(
    panel,
    element("div", {}, element("b", {}, outcome.title), element("p", {}, outcome.text), statements),
    outcome.canAccept && button("Add to the spec", accept, { id: "accept-suggestion", className: "primary" }),
    button("Close", dismiss),
  );
}

function showChart(plan) {
  chart.classList.toggle("stale", !state.line);
  if (!plan) return fill(chart, element("p", { className: "quiet" }, "The chart appears here once the line is solved."));
  drawChart(chart, plan.chart);
  const pinned = new Set(plan.tasks.filter((task) => task.hasPin).map((task) => task.id));
  for (const step of chart.querySelectorAll(".step")) {
    step.setAttribute("role", "button");
    if (pinned.has(pieceOf(step, plan).task)) markPin(step);
  }
}

function showUnplaced(tasks) {
  const chip = (task) => element("button", { className: "unplaced", value: task.id }, `${task.id} · ${task.time}`);
  const chips = tasks.filter((task) => !task.isPlaced).map(chip);
  fill(byId("unplaced"), "Not at any station yet:", ...chips);
  byId("unplaced").hidden = !chips.length;
}

function showViolations(violations) {
  const item = ({ message, tasks }) =>
    element("li", {}, tasks.length ? button(message, () => goTo(tasks[0]), { className: "link" }) : message);
  fill(byId("violations"), ...violations.map(item));
}

function showOptions(plan, attributes) {
  const tasks = (plan?.tasks ?? []).map((task) => option(task.id, `${task.id} ${task.description}`));
  fill(byId("find"), option("", "Find a task"), ...tasks);
  fill(byId("colour"), option("", "No colours"), ...attributes.map((name) => option(name, `Colour by ${name}`)));
  byId("find").hidden = !plan;
  requestAnimationFrame(() => {
    byId("zoom").hidden = !byId("whole-line").checked && chart.scrollHeight <= chart.clientHeight;
  });
  Object.assign(byId("colour"), { value: state.colourBy, hidden: !plan || !attributes.length });
  byId("close-empty").hidden = !plan?.stations.some((station) => !station.tasks.length);
}

byId("find").onchange = ({ target }) => (goTo(target.value), (target.value = ""));
byId("colour").onchange = ({ target }) => act("colour", { attribute: target.value });
byId("whole-line").onchange = ({ target }) => chart.classList.toggle("whole-line", target.checked);
byId("close-empty").onclick = () => act("close_empty_stations");
chart.addEventListener("judged", ({ detail }) => (showSummary(detail), showViolations(detail.violations)));

onState(({ plan, outcome, line }, onlyProgress) => {
  if (onlyProgress) return;
  const hadFocus = document.activeElement.matches(".step, .unplaced");
  release();
  showSummary(plan);
  showOutcome(outcome);
  showChart(plan);
  showUnplaced(plan?.tasks ?? []);
  showViolations(plan?.violations ?? []);
  showOptions(plan, line?.attributes ?? []);
  const selected = restoreSelection();
  if (hadFocus && selected) nodesOf(selected)[0]?.focus({ preventScroll: true });
});
