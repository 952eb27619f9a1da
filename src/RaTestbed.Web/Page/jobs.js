/** The buttons that start a calibration, a run or a sweep. */

import { byId, field } from "./dom.js";
import { title } from "./format.js";
import { followNext, openRuns } from "./runs.js";
import { draft, sceneRequest } from "./scene.js";
import { command, complain, on, rigIsBusy, state } from "./server.js";

/** The run whose beam is on offer for a sweep. */
let offered = /** @type {Run | undefined} */ (undefined);

const scheme = () => (field("method").value === "foa" ? "foa" : "ra");

export function startJobs() {
  on(["rig"], () => {
    const { probe_min_deg: min, probe_max_deg: max } = state.rig;
    Object.assign(field("sweep-from"), { min, max, defaultValue: min });
    Object.assign(field("sweep-to"), { min, max, defaultValue: max });
  });
  on(["job", "calibration", "steering"], () => {
    field("jobs").disabled = rigIsBusy();
    field("watch").disabled = field("jobs").disabled;
    field("check").disabled = state.calibration.date === null;
  });
  byId("calibrate").onclick = () => start("calibrate", {}, "calibration");
  byId("check").onclick = () => start("calibrate", { check: true }, "check");
  byId("run").onclick = () => {
    const choice = field("method").value;
    startForScene("run", { open_loop: field("open-loop").checked, ...(choice === "foa" ? { scheme: choice } : { method: choice }) });
  };
  byId("method").onchange = chooseBeam;
  byId("sweep-form").onsubmit = (event) => {
    event.preventDefault();
    const [from_deg, to_deg, step_deg] = ["from", "to", "step"].map((end) => field(`sweep-${end}`).valueAsNumber);
    const range = { from_deg, to_deg, step_deg };
    if (field("sweep-beam").value === "run") start("sweep", { ...range, run: offered?.id });
    else startForScene("sweep", { ...range, scheme: scheme() });
  };
}

/** A run that is opened, or has just finished, is offered as the beam to sweep. */
export function offerBeam() {
  const [run, other] = openRuns();
  const sweepable = other === undefined && run?.kind === "run" && run.rig === state.rig.name && run.status === "finished" ? run : undefined;
  if (sweepable?.id === offered?.id) return;
  offered = sweepable;
  chooseBeam();
}

/** The run on offer where it has the scheme that is selected, and otherwise the scene. A sweep designs by the best method. */
function chooseBeam() {
  const choice = /** @type {HTMLSelectElement} */ (byId("sweep-beam"));
  choice.options[0].text = `this scene, ${scheme() === "foa" ? "fixed" : "best"}`;
  choice.options[1].text = offered ? `${title(offered)}, ${offered.scheme === "foa" ? "fixed" : offered.method}` : "a stored run";
  choice.options[1].disabled = !offered;
  choice.selectedIndex = offered?.scheme === scheme() ? 1 : 0;
}

/**
 * @param {string} route
 * @param {object} options
 */
function startForScene(route, options) {
  if (draft.valid) start(route, { ...sceneRequest(), ...options });
  else complain("Correct the scene first. Nothing was started.");
}

/**
 * @param {string} route
 * @param {object} options
 */
function start(route, options, kind = route) {
  if (kind !== "calibration" && !state.rig.calibrates_itself && state.calibration.id === null) {
    complain(`${state.calibration.problem} Press Calibrate first.`);
    return;
  }
  followNext(kind);
  command(route, { ...options, label: field("label").value, note: field("note").value });
}
