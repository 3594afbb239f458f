// The upper half of the page: the plan's figures, its chart, and what is wrong with it.

import { chart, draw, markPin, nodesOf, pieceOf } from "./chart.js";
import { showChoices } from "./comparing.js";
import { button, byId, counted, element, fill, on, option } from "./dom.js";
import { held, release } from "./holding.js";
import { pieceNear, restoreSelection } from "./inspector.js";
import { showOverview } from "./overview.js";
import { act, onState, resizeChart, state } from "./server.js";

const SCROLLBAR = 16;
const RESIZE_PAUSE_MS = 60;
const FIGURES = ["Efficiency", "Idle", "Smoothness"];

let dismissed = null; // the outcome that the user has closed, as JSON
let resizeTimer;

function goTo(task) {
  const [node] = nodesOf(pieceNear({ task }));
  node?.focus();
  node?.scrollIntoView({ block: "nearest", inline: "center" });
}

function goToStation(station) {
  chart.querySelector(`g.station[data-station="${station}"]`)?.scrollIntoView({ block: "nearest", inline: "center" });
}

/** A new chart would take a piece out of the hand. */
const isHandFree = () => !held && !document.querySelector(".step:active, .unplaced:active");

function fitChart() {
  clearTimeout(resizeTimer);
  chart.ariaBusy = true;
  const timer = setTimeout(async () => {
    if (!chart.offsetWidth) return;
    await resizeChart({ width: chart.offsetWidth - SCROLLBAR, height: chart.clientHeight - 2 }, isHandFree);
    if (timer === resizeTimer) chart.ariaBusy = false;
  }, RESIZE_PAUSE_MS);
  resizeTimer = timer;
}

function badge(plan) {
  if (!state.line) return ["bad", "the spec has errors"];
  if (!plan) return ["", ""];
  const count = plan.violations.flatMap(({ faults }) => faults).length;
  if (count) return ["bad", counted(count, "violation")];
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
  byId("choices-again").hidden = !outcome?.hasChoices;
  panel.hidden = !outcome || outcome.hasChoices || JSON.stringify(outcome) === dismissed;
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
  draw(byId("key"), plan?.key ?? "");
  if (!plan) return fill(chart, element("p", { className: "quiet" }, "The chart appears here once the line is solved."));
  draw(chart, plan.chart);
  const pinned = new Set(plan.tasks.filter((task) => task.hasPin).map((task) => task.id));
  for (const step of chart.querySelectorAll(".step")) {
    step.setAttribute("role", "button");
    if (pinned.has(pieceOf(step, plan).task)) markPin(step);
  }
}

function showUnplaced(tasks) {
  const chip = ({ id, description, time }) =>
    element("button", { className: "unplaced", value: id }, `${id} ${description} · ${time}`);
  const chips = tasks.filter((task) => !task.isPlaced).map(chip);
  fill(byId("unplaced"), "Not at any station yet:", ...chips);
  byId("unplaced").hidden = !chips.length;
}

function showViolations(violations) {
  const link = (text, onclick) => button(text, onclick, { className: "link" });
  const item = ({ station, title, faults }) =>
    element(
      "li",
      {},
      link(title, () => goToStation(station)),
      ...faults.map(({ message, tasks }) => link(message, () => (tasks.length ? goTo(tasks[0]) : goToStation(station)))),
    );
  fill(byId("violations"), ...violations.map(item));
}

function showOptions(plan, attributes) {
  const tasks = (plan?.tasks ?? []).map((task) => option(task.id, `${task.id} ${task.description}`));
  fill(byId("find"), option("", "Find a task"), ...tasks);
  fill(byId("colour"), option("", "No colours"), ...attributes.map((name) => option(name, `Colour by ${name}`)));
  byId("find").hidden = !plan;
  Object.assign(byId("colour"), { value: state.colourBy, hidden: !plan || !attributes.length });
  byId("close-empty").hidden = !plan?.stations.some((station) => !station.tasks.length);
}

byId("find").onchange = ({ target }) => (goTo(target.value), (target.value = ""));
byId("colour").onchange = ({ target }) => act("colour", { attribute: target.value });
byId("choices-again").onclick = showChoices;
byId("close-empty").onclick = () => act("close_empty_stations");
on("judged", (judgement) => (showSummary(judgement), showViolations(judgement.violations)));
new ResizeObserver(fitChart).observe(chart);

onState(({ plan, outcome, line }, onlyProgress) => {
  if (onlyProgress) return;
  const hadFocus = document.activeElement.matches(".step, .unplaced");
  release();
  showSummary(plan);
  showOutcome(outcome);
  showChart(plan);
  showOverview(plan);
  showUnplaced(plan?.tasks ?? []);
  showViolations(plan?.violations ?? []);
  showOptions(plan, line?.attributes ?? []);
  const selected = restoreSelection();
  if (hadFocus && selected) nodesOf(selected)[0]?.focus({ preventScroll: true });
});
