// The bar above the bench: the takt or head count, the solves, and their progress.

import { byId, on } from "./dom.js";
import { act, inTurn, onState, perform, state, tell, untaken } from "./server.js";

const OBJECTIVES = { cycle: "cycle time", smooth: "highest load" };

const [kind, pace] = [byId("pace-kind"), byId("pace")];
const seconds = () => Number(byId("seconds").value);

let shownPace = "";
let shownRemark = "";
let paceIsTaken = Promise.resolve(true);

function setPace() {
  const values = { kind: kind.value, value: pace.value };
  paceIsTaken = inTurn(async () => {
    untaken.delete("pace");
    await perform("set_pace", values).catch((error) => (untaken.set("pace", error.message), Promise.reject(error)));
  });
}

/** A pace that was refused must not be followed by a solve for the old one, which would hide the refusal. */
async function start(action, values = {}) {
  const isTaken = await paceIsTaken;
  if (isTaken) act(action, { seconds: seconds(), ...values });
  else setPace();
}

function showPace({ line }) {
  const wanted = JSON.stringify([state.file, line.pace]);
  if (wanted !== shownPace) {
    [kind.value, pace.value, paceIsTaken] = [line.pace.kind, line.pace.value, Promise.resolve(true)];
    untaken.delete("pace");
  }
  shownPace = wanted;
  byId("unit").textContent = kind.value === "takt" && /^[\d.]*$/.test(pace.value) ? line.unit : "";
}

function showProgress(job) {
  byId("job").hidden = !job;
  if (job?.remark && job.remark !== shownRemark) tell(job.remark);
  shownRemark = job?.remark;
  if (!job) return;
  const objective = OBJECTIVES[job.objective] ?? job.objective;
  const choice = job.choice && `for ${job.choice}, `;
  const figures = objective ? ` · ${choice}${objective}: best ${job.best ?? "none yet"}, bound ${job.bound}` : "";
  byId("progress").textContent = `${job.title} ${job.seconds} s${figures}`;
}

kind.onchange = () => {
  // Start from the takt that was set aside, or else from what the plan has now.
  const heads = state.plan?.stations.reduce((sum, station) => sum + station.workers, 0);
  pace.value = (kind.value === "heads" ? heads : state.line.taktSetAside || state.plan?.cycle) ?? "";
  pace.select();
  if (pace.value) setPace();
};
pace.onchange = setPace;
on("saving", () => state.line && pace.value !== state.line.pace.value && setPace());
byId("controls").onsubmit = (event) => (event.preventDefault(), start("solve"));
byId("rebalance").onclick = () => start("rebalance");
byId("suggest").onclick = () => start("suggest", { penalty: byId("penalty").value });
byId("stop").onclick = () => act("stop");

onState(({ line, plan, job }, onlyProgress) => {
  showProgress(job);
  if (onlyProgress) return;
  if (line) showPace(state);
  kind.disabled = pace.disabled = !line;
  byId("solve").disabled = byId("suggest").disabled = !line || Boolean(job);
  byId("rebalance").disabled = !line || !plan || Boolean(job);
  // A line that is opened without a plan is solved at once.
  const isDue = () => state.line && state.isUntried;
  if (isDue()) inTurn(() => isDue() && perform("solve", { seconds: seconds() }));
});
