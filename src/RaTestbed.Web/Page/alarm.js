/** The one banner of a rig that is not safe: what to switch off, and each cure once. */

import { byId, make, setText } from "./dom.js";
import { capital } from "./format.js";
import { on, state } from "./server.js";

let shown = "";

export function startAlarm() {
  on(["health"], show);
}

/** Whether some device did not obey the last stop. */
export const isUnsafe = () => state.health.alarms.some((alarm) => alarm.kind === "not_safe");

function show() {
  const { alarms } = state.health;
  if (shown === JSON.stringify(alarms)) return;
  shown = JSON.stringify(alarms);
  byId("alarm").hidden = alarms.length === 0;
  byId("alarm").className = `banner ${isUnsafe() ? "bad unsafe" : "doubt"}`;
  byId("stop-again").hidden = byId("alarm-action").hidden = !isUnsafe();
  setText(byId("alarm-title"), isUnsafe() ? "THE RIG IS NOT SAFE" : "RF MAY STILL BE ON");
  byId("alarm-cures").replaceChildren(...alarms.map(line));
}

/** @param {Notice} alarm */
function line({ values: { devices, cure, problem }, text }) {
  if (!devices) return make("li", {}, text);
  const advice = cure ? `Afterwards, to regain control: ${cure}` : capital(problem ?? "");
  return make("li", { title: text }, make("b", {}, `${capital(devices.join(", "))}. `), advice);
}
