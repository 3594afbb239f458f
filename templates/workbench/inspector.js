// The selected task: what it is, what it waits for, and what can be done with it.

import { chart, nodesOf, pieceOf } from "./chart.js";
import { showDivision } from "./dividing.js";
import { button, byId, counted, element, on, option, refill } from "./dom.js";
import { pickUp, reorder } from "./holding.js";
import { act, state } from "./server.js";

const HELP = "Drag a task to another station, or up and down its own. Select it to divide it or to pin it.";

let selected = null; // a piece

const taskOf = (piece) => state.plan?.tasks.find((task) => task.id === piece?.task);

export function select(piece) {
  selected = piece;
  const task = taskOf(piece);
  const steps = [...chart.querySelectorAll(".step")];
  for (const node of steps) {
    const other = pieceOf(node, state.plan);
    node.classList.toggle("selected", other.task === task?.id);
    node.classList.toggle("related", Boolean(task && [...task.after, ...task.before].includes(other.task)));
    node.setAttribute("tabindex", -1);
  }
  // The whole chart is one tab stop.
  (task && piece.station ? nodesOf(piece)[0] : steps[0])?.setAttribute("tabindex", 0);
  const help = state.line && state.plan && element("p", { className: "quiet" }, HELP);
  refill(byId("inspector"), ...(task && state.line ? details(task) : [help]));
}

/** The task's piece at a station, or else its first. */
export function pieceNear({ task, station }) {
  const pieces = state.plan.stations
    .map(({ tasks }, index) => ({ task, station: index + 1, step: tasks.indexOf(task) + 1 }))
    .filter((piece) => piece.step);
  return pieces.find((piece) => piece.station === station) ?? pieces[0] ?? { task, station: 0, step: 0 };
}

/** After the chart is drawn anew. Returns the selected piece, if there still is one. */
export function restoreSelection() {
  select(taskOf(selected) ? pieceNear(selected) : null);
  return selected;
}

export function togglePin() {
  act(taskOf(selected).isPinnedHere ? "unpin" : "pin", { task: selected.task });
}

function details(task) {
  const links = [["after", task.after], ["before", task.before]].filter(([, ids]) => ids.length);
  const linkText = links.map(([word, ids]) => `${word} ${ids.join(", ")}`).join(" · ");
  const about = element(
    "p",
    {},
    element("b", {}, task.id),
    ` ${task.description} · ${task.time}`,
    element("span", { className: "quiet", title: linkText }, linkText || "no precedences"),
  );
  const pinTitle = "A pin is a place statement in the spec, which every solve obeys (P)";
  const steps = state.plan.stations[selected.station - 1]?.tasks.length;
  const shift = (text, id, title, to) =>
    steps > 1 && button(text, () => reorder(selected, to), { id, title, ariaLabel: title, disabled: to < 1 || to > steps });
  return [
    about,
    button("Divide…", () => showDivision(task.id), { id: "divide", title: "Cut it into pieces, or choose among its ways (D)" }),
    task.isPlaced && button(task.isPinnedHere ? "Unpin" : "Pin here", togglePin, { id: "pin", title: pinTitle }),
    task.hasPin && !task.isPinnedHere && button("Unpin", () => act("unpin", { task: task.id })),
    button("Move…", () => (nodesOf(selected)[0].focus(), pickUp(selected)), { id: "move", title: "Pick it up (Space)" }),
    shift("↑", "later", "Do it one step later (Shift+↑)", selected.step + 1),
    shift("↓", "earlier", "Do it one step earlier (Shift+↓)", selected.step - 1),
    task.isPlaced && (state.line.operators ? crew(selected.station) : state.line.hasParallel && staffing(selected.station)),
  ];
}

/** A list to choose from for each of the station's operators, and one for a further operator if there may be one. */
function crew(station) {
  const { name, operators } = state.plan.stations[station - 1];
  const posts = new Map(state.plan.stations.flatMap(({ label, operators }) => operators.map((id) => [id, `at ${label}`])));
  const seats = state.line.hasParallel || !operators.length ? [...operators, ""] : operators;
  const list = (current, seat) => {
    const others = state.line.operators.filter((id) => !operators.includes(id));
    const onchange = ({ target }) => act("assign", { station, operators: seats.with(seat, target.value).filter(Boolean) });
    return element(
      "select",
      { id: `operator-${seat}`, ariaLabel: `Operator ${seat + 1} at ${name}`, onchange },
      option(current, current || "Add…"),
      ...others.map((id) => option(id, `${id} (${posts.get(id) ?? "free"})`)),
      current && option("", "Nobody"),
    );
  };
  return element("span", { className: "staffing" }, `At ${name}:`, ...seats.map(list));
}

function staffing(station) {
  const { name, workers } = state.plan.stations[station - 1];
  const change = (by) => () => act("staff", { station, workers: workers + by });
  return element(
    "span",
    { className: "staffing" },
    button("−", change(-1), { id: "fewer", ariaLabel: "One worker fewer", disabled: workers === 1 }),
    `${counted(workers, "worker")} at ${name}`,
    button("+", change(1), { id: "more", ariaLabel: "One worker more" }),
  );
}

on("dropped", (piece) => (selected = piece));
on("chose-in-grid", (task) => {
  if (!taskOf({ task }) || task === selected?.task) return;
  select(pieceNear({ task }));
  nodesOf(selected)[0]?.scrollIntoView({ block: "nearest", inline: "nearest" });
});
