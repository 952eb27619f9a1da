/** The switch that makes the rig follow the markers, and what steering predicts. */

import { byId, field, notes } from "./dom.js";
import { decibels, interval } from "./format.js";
import { draft, sceneRequest } from "./scene.js";
import { command, jobHasRig, on, state } from "./server.js";

let switching = false;
let sending = false;
let unsent = false;
let shownNotes = "";

export function startFollow() {
  on(["steering", "job"], show);
  field("follow").onchange = async () => {
    const wanted = field("follow").checked;
    switching = true;
    show();
    const steering = await command("steering", { on: wanted, hold: true });
    switching = false;
    state.steering = steering ?? state.steering;
    show();
    followScene();
  };
}

/** One direction is under way at a time, and the next is the scene as it is by then. A stop or a refusal discards it. */
export async function followScene() {
  unsent = true;
  if (sending) return;
  sending = true;
  while (unsent && state.steering.on && draft.valid) {
    unsent = false;
    if (!(await command("steer", sceneRequest()))) break;
  }
  sending = false;
}

function forecast() {
  const { predicted_db, predicted_uncertainty_db, interferer_bound_db: boundDb } = state.steering;
  const leak = boundDb === null ? "" : ` An interferer may reach ${decibels(boundDb)}.`;
  return `On the rig: ${interval(predicted_db, predicted_uncertainty_db)} dB, predicted and not checked.${leak}`;
}

function show() {
  const { on: following, scene, predicted_db, predicted_interferer_db: leakDb, notices } = state.steering;
  field("follow").disabled = switching || jobHasRig();
  if (!switching) field("follow").checked = following;
  byId("steered").hidden = !following;
  const over = scene !== null && leakDb !== null && leakDb > scene.cap_db ? ` An interferer is over the cap, at ${decibels(leakDb)}.` : "";
  const gain = predicted_db === null ? "Waiting for a direction." : forecast();

  // The sentence above has said that the beam is not checked.
  const sentences = [gain + over, ...notices.filter(({ kind }) => kind !== "unchecked").map(({ text }) => text)];
  if (shownNotes !== sentences.join()) byId("steered").replaceChildren(...notes(over ? "bad" : "doubt", sentences));
  shownNotes = sentences.join();
}
