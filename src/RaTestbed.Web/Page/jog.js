/** Moving one element or the probe by hand. */

import { settingOf } from "./array.js";
import { byId, field, make, setText } from "./dom.js";
import { command, on, rigIsBusy, state } from "./server.js";

/**
 * @typedef {object} Knob
 * @property {string} key The key of the move request.
 * @property {string} name
 * @property {string} unit
 * @property {() => number | null} value
 * @property {() => number[]} limits
 * @property {() => number[]} [states] The value of each code, for a part that takes codes.
 */

const chosen = () => Number(/** @type {HTMLInputElement | null} */ (document.querySelector("#elements :checked"))?.value ?? 0);
const element = () => state.rig.elements[chosen()];

/** @type {Knob[]} */
const knobs = [
  {
    key: "rotation_deg",
    name: "Angle",
    unit: "°",
    value: () => settingOf(chosen()).angle,
    limits: () => [element().min_deg, element().max_deg],
  },
  {
    key: "phase_code",
    name: "Phase",
    unit: "°",
    value: () => settingOf(chosen()).phase,
    limits: () => (element().phases_deg.length > 1 ? [-360, 360] : [0, 0]),
    states: () => element().phases_deg,
  },
  {
    key: "attenuator_code",
    name: "Attenuation",
    unit: "dB",
    value: () => settingOf(chosen()).attenuation,
    limits: () => [0, Math.max(...element().attenuations_db)],
    states: () => element().attenuations_db,
  },
  {
    key: "probe_deg",
    name: "Probe",
    unit: "°",
    value: () => state.live.probe_deg,
    limits: () => [state.rig.probe_min_deg, state.rig.probe_max_deg],
  },
];

/** What was asked for while a move was under way. STOP and any failure discard it. */
let waiting = /** @type {Record<string, number> | null} */ (null);
let moving = false;

export function startJog() {
  byId("jog").append(...knobs.map(control));
  on(["rig", "live", "job", "steering"], show);
  byId("elements").onchange = show;
}

/** @param {Knob} knob */
function control(knob) {
  const input = make("input", { id: knob.key, type: "number", step: "any", placeholder: "–" });
  input.onkeydown = (event) => {
    if (event.key === "Enter" && input.value !== "" && input.reportValidity()) ask(knob, input.valueAsNumber);
    else if (event.key === "ArrowUp" || event.key === "ArrowDown") step(knob, event.key === "ArrowUp" ? 1 : -1, event.shiftKey);
    else return;
    event.preventDefault();
  };
  input.oninput = () => input.classList.add("typed");
  input.onblur = () => {
    input.classList.remove("typed");
    show();
  };
  /** @type {(sign: number) => HTMLElement} */
  const button = (sign) =>
    make(
      "button",
      { type: "button", ariaLabel: `${knob.name} ${sign > 0 ? "up" : "down"}`, onclick: (event) => step(knob, sign, event.shiftKey) },
      sign > 0 ? "+" : "−",
    );
  const label = make("label", { id: `${knob.key}-label`, htmlFor: knob.key });
  return make("div", {}, label, make("fieldset", { className: "joined" }, button(-1), input, button(1)));
}

function show() {
  field("jog").disabled = rigIsBusy();
  for (const knob of knobs) {
    const input = field(knob.key);
    const [min, max] = knob.limits();
    const value = knob.value();
    Object.assign(input, { min, max });
    /** @type {HTMLFieldSetElement} */ (input.parentElement).disabled = min === max;
    setText(byId(`${knob.key}-label`), `${knob.name}${knob.key === "probe_deg" ? "" : ` of ${chosen() + 1}`}, ${knob.unit}`);
    if (!moving && !input.classList.contains("typed")) input.value = value === null ? "" : String(Number(value.toFixed(2)));
  }
}

/**
 * One degree or one state further, or five with Shift.
 * @param {Knob} knob
 * @param {number} sign
 * @param {boolean} far
 */
function step(knob, sign, far) {
  const [min, max] = knob.limits();
  const from = (moving ? field(knob.key).valueAsNumber : knob.value()) ?? (knob.key === "probe_deg" ? 90 : 0);
  const steps = sign * (far ? 5 : 1);
  const states = knob.states?.().toSorted((a, b) => a - b);
  if (!states) {
    ask(knob, Math.min(max, Math.max(min, Math.round(from) + steps)));
    return;
  }
  const next = nearest(knob, states, from) + steps;
  ask(knob, knob.key === "phase_code" ? (states.at(next % states.length) ?? 0) : states[Math.min(states.length - 1, Math.max(0, next))]);
}

/**
 * @param {Knob} knob
 * @param {number[]} states
 * @param {number} value
 */
function nearest(knob, states, value) {
  const distances = states.map((each) => Math.abs(knob.key === "phase_code" ? ((each - value + 900) % 360) - 180 : each - value));
  return distances.indexOf(Math.min(...distances));
}

/**
 * @param {Knob} knob
 * @param {number} value
 */
async function ask(knob, value) {
  field(knob.key).classList.remove("typed");
  field(knob.key).value = String(Number(value.toFixed(2)));
  const index = chosen() + 1;
  waiting = {
    ...(waiting?.element === index && waiting),
    element: index,
    [knob.key]: knob.states ? nearest(knob, knob.states(), value) : value,
  };
  if (moving) return;
  moving = true;
  while (waiting) {
    const move = waiting;
    waiting = null;
    if (!(await command("move", move))) waiting = null;
  }
  moving = false;
  show();
}
