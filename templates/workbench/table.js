// A spreadsheet as it was read, with pickers for the options of `tdalbpc import` and for its questions.

import { button, byId, counted, element, fill, option, refill } from "./dom.js";
import { mayDiscard } from "./opening.js";
import { act, inTurn, onState, perform, state } from "./server.js";

// Another sheet has other columns.
const NO_COLUMNS = { id: "", time: "", after: "", precedences: "", models: {}, attributes: {} };

let pickersShown = "";

/** `change` maps the present choices to those that differ, when its turn comes. */
function choose(change) {
  return inTurn(() => perform("read_table", { choices: { ...state.table.choices, ...change(state.table.choices) } }));
}

const field = (title, flag, control) =>
  element("label", {}, element("span", {}, title, " ", element("code", {}, flag)), control);

function picker(name, title, options, alsoChanges = {}, blank = "Work it out") {
  const value = state.table.choices[name] ?? "";
  const select = element("select", { id: `choose-${name}` }, option("", blank), ...options);
  if (![...select.options].some((offered) => offered.value === value)) select.append(option(value, value));
  select.value = value;
  select.onchange = () => choose(() => ({ ...alsoChanges, [name]: select.value }));
  return field(title, `--${name}`, select);
}

function typedChoice(name, title, flag, placeholder, excludes) {
  const input = element("input", { id: `choose-${name}`, placeholder, value: state.table.choices[name] ?? "" });
  input.onchange = () => {
    if (excludes && input.value) byId(`choose-${excludes}`).value = "";
    choose(() => ({ [name]: input.value, ...(excludes && input.value && { [excludes]: "" }) }));
  };
  return field(title, flag, input);
}

/** A box for each column, in which a value makes it a model or an attribute. */
function perColumn(name, title, flag, placeholder) {
  const input = ({ value: column }, index) =>
    element("input", {
      id: `choose-${name}-${index}`,
      placeholder,
      value: state.table.choices[name]?.[column] ?? "",
      onchange: ({ target }) =>
        choose((choices) => {
          const entries = Object.entries({ ...choices[name], [column]: target.value.trim() });
          return { [name]: Object.fromEntries(entries.filter(([, value]) => value)) };
        }),
    });
  const fields = state.table.columns.map((column, index) => field(column.title, "", input(column, index)));
  const summary = element("summary", {}, title, " ", element("code", {}, flag));
  return element("details", { open: Boolean(state.table.choices[name]) }, summary, ...fields);
}

function formula() {
  const { time = "" } = state.table.choices;
  const box = element("input", { id: "choose-formula", placeholder: "such as =C*D", value: time.startsWith("=") ? time : "" });
  box.onchange = () => choose(() => ({ time: box.value.trim().replace(/^(?=[^=])/, "=") }));
  return field("or a formula", "", box);
}

function tick(name, title) {
  const flag = name.replace("_", "-");
  const box = element("input", { id: `choose-${flag}`, type: "checkbox", checked: Boolean(state.table.choices[name]) });
  box.onchange = () => choose(() => ({ [name]: box.checked }));
  return field(title, `--${flag}`, box);
}

function pickers({ columns, sheets }) {
  const ofColumns = () => columns.map(({ title, value }) => option(value, title));
  const ofSheets = () => sheets.map((name) => option(name, name));
  return [
    typedChoice("takt", "Takt", "--cycle", "60, or 480 per 7.5h", "heads"),
    typedChoice("heads", "or head count", "--workers", "", "takt"),
    typedChoice("parallel", "Most workers at a station", "--parallel", "1"),
    element("hr"),
    sheets.length > 1 && picker("sheet", "Sheet", ofSheets(), NO_COLUMNS),
    picker("id", "Task ids", [...ofColumns(), option("row", "Number the rows")]),
    picker("time", "Times", ofColumns()),
    formula(),
    picker("after", "Predecessors", [...ofColumns(), option("none", "None")]),
    sheets.length > 1 && picker("precedences", "Sheet of pairs", ofSheets()),
    sheets.length > 1 && picker("skills", "Skill matrix", ofSheets(), { skills_are: "" }, "None"),
    state.table.choices.skills && typedChoice("skills_are", "Its cells mean", "--skills-are", "1=none, 2=75%, 3=100%"),
    tick("in_order", "Each row follows the last"),
    tick("name_stations", "Keep names such as WS1"),
    !sheets.length && typedChoice("encoding", "Encoding", "--encoding", "such as cp1250"),
    perColumn("models", "Volumes of product models", "--model", "volume"),
    perColumn("attributes", "Columns to keep as attributes", "--attribute", "name"),
  ];
}

/** Several columns of times may each belong to a product model. The volumes start out equal. */
function asModels(answers) {
  const columns = answers
    .map(({ choices }) => Object.keys(choices).length === 1 && choices.time)
    .filter((time) => !time?.startsWith?.("="));
  if (columns.length < 2 || !columns.every(Boolean)) return null;
  const accept = async () => {
    await choose(() => ({ models: Object.fromEntries(columns.map((column) => [column, "1"])) }));
    refill(byId("pickers"), ...pickers(state.table));
    const volumes = [...byId("pickers").querySelectorAll("[id^=choose-models]")].filter((box) => box.value);
    volumes.at(-1)?.scrollIntoView({ block: "center" });
    volumes[0]?.select();
  };
  return button("Each is a product model", accept, { id: "as-models", className: "answer" });
}

const note = (className, ...content) => element("div", { className: `note ${className}` }, ...content);

const fault = ({ message, place, hint }) =>
  element("p", {}, element("b", {}, message), element("span", { className: "quiet" }, [place, hint].filter(Boolean).join(": ")));

/** A choice of times says what it means in the sheet's own headers, and the work that it gives. */
function answer({ title, meaning, total, choices }) {
  const made = button(title, () => choose(() => choices), { className: "answer" });
  made.append(...[meaning, total && `${total} in all`].filter(Boolean).map((text) => element("small", {}, text)));
  return made;
}

/** What the table would change in the open line. */
function changesTo(file, { update: { changes, faults }, hasCurrent }) {
  if (faults.length) return note("error", `It cannot update ${file}:`, ...faults.map(fault));
  const stations = element("input", { id: "with-stations", type: "checkbox", checked: Boolean(byId("with-stations")?.checked) });
  const title = changes.length ? `It has ${counted(changes.length, "change")} for ${file}:` : `Its tasks are those of ${file}.`;
  return note(
    "question",
    element("b", {}, title),
    element("ul", {}, ...changes.map((change) => element("li", {}, change))),
    hasCurrent && element("label", {}, stations, " Take its stations too, in place of the present plan"),
  );
}

function questions({ faults, answers, warnings, tasks, precedences, operators, skillSheets, hasCurrent }) {
  const counts = [counted(tasks, "task"), counted(precedences, "precedence"), operators && counted(operators, "operator")].filter(Boolean);
  const read = `Read ${counts.slice(0, -1).join(", ")} and ${counts.at(-1)}`;
  const asSkills = (skills) => button(`Read the operators in “${skills}” too`, () => choose(() => ({ skills })), { className: "answer" });
  const buttons = [...answers.map(answer), asModels(answers)];
  return [
    faults.length && note(answers.length ? "question" : "error", ...faults.map(fault), ...buttons),
    tasks && note("read", read + (hasCurrent ? ", with today's stations." : ".")),
    skillSheets.length && note("question", ...skillSheets.map(asSkills)),
    ...warnings.map((warning) => note("warning", warning)),
  ];
}

function grid({ columns, rows, moreRows, sheet }) {
  const heading = ({ letter, use }) => element("th", {}, letter, " ", use && element("span", { className: "use" }, use));
  const cell = (text, index) => element("td", { className: columns[index].use ? "used" : "" }, text);
  const row = ({ number, kind, cells }) =>
    element("tr", { className: kind }, element("th", {}, String(number)), ...cells.map(cell));
  const head = element("thead", {}, element("tr", {}, element("th"), ...columns.map(heading)));
  return [
    sheet && element("h2", {}, `Sheet ${sheet}`),
    element("table", {}, head, element("tbody", {}, ...rows.map(row))),
    moreRows && element("p", { className: "quiet" }, `${counted(moreRows, "more row")} are read but not shown.`),
  ];
}

byId("accept-table").onclick = () => mayDiscard() && act("accept_table", { discard: true });
byId("update-line").onclick = () => act("update_line", { with_stations: Boolean(byId("with-stations")?.checked) });
byId("cancel-table").onclick = () => act("cancel_table");

onState(({ table }, onlyProgress) => {
  if (!table) (pickersShown = ""), fill(byId("update"));
  if (onlyProgress || !table) return;
  if (!pickersShown) byId("choices").scrollTop = 0;
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();
  byId("table-name").textContent = table.name;
  fill(byId("questions"), ...questions(table));
  fill(byId("sheet"), ...(table.grid ? grid(table.grid) : []));
  // The boxes are left alone while they can be, since the user may be typing in the next one.
  const { sheet, id, time, after, precedences, skills, skills_are } = table.choices;
  const wanted = JSON.stringify([table.name, table.columns, table.sheets, sheet, id, time, after, precedences, skills, skills_are]);
  if (wanted !== pickersShown) refill(byId("pickers"), ...pickers(table));
  pickersShown = wanted;
  byId("accept-table").disabled = table.answers.length > 0;
  const canUpdate = Boolean(table.update && !table.update.faults.length);
  fill(byId("update"), table.update && changesTo(state.file, table));
  byId("update-line").hidden = !canUpdate;
  byId("accept-table").textContent = table.update ? "Open as a new line" : "Use this table";
  byId("accept-table").classList.toggle("primary", !canUpdate);
  byId("table-needs").textContent = table.hasPace || canUpdate ? "" : "Give a takt or head count.";
});
