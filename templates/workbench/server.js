// Talks to the server, which holds all that the user has done. Addresses are relative, and so carry the token.

import { announce, byId } from "./dom.js";

const IDLE_POLL_MS = 700;
const BUSY_POLL_MS = 150;

/** The last state from the server. */
export let state = { revision: -1 };

const listeners = [];
let queue = Promise.resolve();
let pollTimer;
let chartSize = {};

/** Why what was typed into a box has not been taken, by the box's name. Save tells of these. */
export const untaken = new Map();

export class Refusal extends Error {}
class Offline extends Error {} // the banner says so

/** `listener` is called with each new state, and with whether only the job's progress is new. */
export function onState(listener) {
  listeners.push(listener);
}

export function tell(message, isError = false) {
  Object.assign(byId("notice"), { textContent: message, title: message, className: isError ? "error" : "" });
}

async function request(path, options) {
  const response = await fetch(path, options).catch(() => null);
  // A 403 comes from a later workbench on the same port.
  byId("offline").hidden = Boolean(response) && response.status !== 403;
  if (!byId("offline").hidden) throw new Offline();
  if (!response.ok) throw new Refusal(await response.text());
  return response;
}

async function post(path, body) {
  const response = await request(path, { method: "POST", body });
  return response.json().catch(() => Promise.reject(new Offline())); // the answer broke off
}

export function complain(error) {
  if (error instanceof Refusal) tell(error.message, true);
  else if (!(error instanceof Offline)) console.error(error);
}

/** Run requests one after another, so that the answers arrive in order. Resolves to whether all went well. */
export function inTurn(work) {
  const outcome = queue.then(work).then(
    () => true,
    (error) => (complain(error), false),
  );
  queue = outcome;
  return outcome;
}

/** A refusal stays on the page until the user does something else, or there is other news. */
function show(answer, isPolled = false) {
  const onlyProgress = answer.revision === undefined;
  state = { ...state, ...answer };
  const keepsRefusal = isPolled && !state.notice && byId("notice").matches(".error");
  if (!onlyProgress && !keepsRefusal) tell(state.notice);
  for (const listener of listeners) listener(state, onlyProgress);
}

/** For use within `inTurn`. `before` runs once the server has accepted, and before the page is redrawn. */
export async function perform(action, values, before = () => {}) {
  const answer = await post(`do/${action}`, JSON.stringify(values));
  before();
  show(answer);
  if (state.job) pollSoon();
}

export const act = (action, values = {}) => inTurn(() => perform(action, values));

const askState = () => ask("state", { revision: state.revision, ...chartSize });

/**
 * For use within `inTurn`. The server answers a move or an edit with its verdict alone, which is painted
 * while the chart is being drawn. `taken` is given the action's own result.
 */
export async function performJudged(action, values, taken = () => {}) {
  const { judgement, result } = await post(`do/${action}`, JSON.stringify(values));
  taken(result);
  if (judgement) announce("judged", judgement);
  show(await askState());
}

/** The server draws the chart to fit. It is shown once `mayRedraw` holds. */
export const resizeChart = (size, mayRedraw) =>
  inTurn(async () => {
    chartSize = size;
    const answer = await askState();
    while (!mayRedraw()) await new Promise(requestAnimationFrame);
    show(answer, true);
  });

export const ask = (question, values = {}) => post(`ask/${question}`, JSON.stringify(values));

export const upload = (file, discard) =>
  inTurn(async () => show(await post(`upload?${new URLSearchParams({ name: file.name, discard })}`, file)));

export const download = (what) =>
  inTurn(async () => {
    const response = await request(`download/${what}`);
    const link = document.createElement("a");
    link.download = decodeURIComponent(response.headers.get("Content-Disposition").split("''")[1]);
    link.href = URL.createObjectURL(await response.blob());
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
    show(await askState());
  });

export async function poll() {
  await inTurn(async () => show(await askState(), true));
  pollSoon();
}

function pollSoon() {
  clearTimeout(pollTimer);
  pollTimer = setTimeout(poll, state.job ? BUSY_POLL_MS : IDLE_POLL_MS);
}
