/** What is always in view: the rig, the job's progress, health, the calibration's age, requests to the operator, and STOP. */

import { isUnsafe } from "./alarm.js";
import { byId, make, setText, showMessage } from "./dom.js";
import { capital, counted, duration, frequency, moment, outcome, title } from "./format.js";
import { command, complain, on, state, stop } from "./server.js";

/** The lamp turns amber on a calibration older than this. */
const staleSeconds = 24 * 3600;

export function startHeader() {
  on(["rig"], showRig);
  on(["job", "live", "steering", "health"], showJob);
  on(["rig", "health"], showHealth);
  on(["calibration", "time"], showCalibration);
  on(["request"], () => showMessage("request", state.request?.text));

  byId("request-done").onclick = () => command("answer", { number: state.request?.number });
  byId("reconnect").onclick = () => command("move");
  byId("problem-close").onclick = () => showMessage("problem", null);

  // STOP acts as it goes down. A click comes only on release, and not at all if the finger slides off.
  byId("stop").onpointerdown = pressStop;
  byId("stop-again").onclick = pressStop;
  byId("stop").onclick = (event) => event.detail === 0 && pressStop();
  addEventListener("keydown", (event) => event.key === "Escape" && !event.repeat && pressStop(), { capture: true });
  addEventListener("pointerdown", ({ target }) => {
    for (const details of document.querySelectorAll("details")) details.open &&= details.contains(/** @type {Node} */ (target));
  });
}

async function pressStop() {
  byId("stop").ariaBusy = "true";
  try {
    await stop();
  } catch (problem) {
    // A device that did not obey is in the alarm, as long as the server's events arrive.
    const { message, cause } = /** @type {Error} */ (problem);
    if (cause !== 502 || document.body.dataset.link !== "live")
      complain(`STOP is not confirmed. ${message} Use the rig's own emergency stop or power switch.`);
  }
  byId("stop").ariaBusy = "false";
}

function showRig() {
  const { name, elements, frequency_hz, simulated } = state.rig;
  document.title = `${name} · RaTestbed`;
  byId("rig-name").title = name;
  setText(byId("rig-name"), name);
  setText(
    byId("rig-facts"),
    [...(simulated ? ["Simulated"] : []), counted(elements.length, "element"), frequency(frequency_hz)].join(" · "),
  );
}

function showJob() {
  const { job } = state;
  const bar = /** @type {HTMLProgressElement} */ (byId("job-progress"));
  if (job?.campaign && !state.live.stopped) {
    const { run, runs } = job.campaign;
    const share = job.kind === "run" && job.expected_readings > 0 ? Math.min(job.readings / job.expected_readings, 1) : 0;
    Object.assign(bar, { value: (Math.max(run - 1, 0) + share) / runs, className: "" });
    setText(byId("job-title"), [...new Set([title(job.campaign), title(job), job.stage])].join(" · "));
    setText(byId("job-count"), run ? `${run} of ${counted(runs, "run")}` : counted(runs, "run"));
    return;
  }
  const running = job?.status === "running";
  const steering = state.steering.on && !running;
  const measuring = !steering && job !== null && job.expected_readings > 0 && !(state.live.stopped && job.status === "finished");
  bar.value = !measuring ? 0 : job.status === "finished" ? 1 : job.readings / job.expected_readings;
  bar.className = job ? outcome(job).tone : "";
  const news = job ? `${title(job)} · ${running ? job.stage : outcome(job).word}` : "Ready";
  const activity = steering ? "Steering · predicted, not checked" : news;
  const stopped = `${job?.status === "interrupted" ? news : "Stopped"} · ${state.rig.rf_left_on ? "RF may be on" : "the rig is safe"}`;
  setText(byId("job-title"), isUnsafe() ? `${job ? `${news} · ` : ""}NOT SAFE` : state.live.stopped ? stopped : activity);
  const left = job?.remaining_s ? ` · ${duration(job.remaining_s)} left` : "";
  setText(
    byId("job-count"),
    !measuring ? "" : running ? `${job.readings} of ${job.expected_readings}${left}` : counted(job.readings, "reading"),
  );
}

function showHealth() {
  const { devices, fault, failure, alarms } = state.health;
  const doubts = state.rig.warnings.length + devices.filter((device) => device.incidents > 0).length;
  const broken = fault !== null || devices.some((device) => device.condition !== "ok");
  showLamp(
    "devices",
    broken ? "bad" : doubts ? "doubt" : "good",
    broken ? "Fault" : doubts ? counted(doubts, "warning") : `All ${devices.length} OK`,
  );
  byId("devices-list").replaceChildren(
    ...devices.map(({ name, condition, identity, incidents, problem }) => {
      const tone = { not_connected: "", ok: incidents ? "doubt" : "good", fault: "bad" }[condition];
      const facts = [condition === "not_connected" ? "Not connected" : identity, incidents && counted(incidents, "incident"), problem];
      return entry(tone, capital(name), facts.filter(Boolean).join(" · "));
    }),
    ...(state.rig.rf_left_on ? [entry("", state.rig.rf_left_on)] : []),
    ...state.rig.warnings.map((warning) => entry("doubt", capital(warning))),
  );
  showMessage("fault", alarms.length ? failure : fault);
}

function showCalibration() {
  const { id, date, problem, findings } = state.calibration;
  const age = date ? (Date.parse(state.time) - Date.parse(date)) / 1000 : 0;
  const tone = date && problem ? "bad" : date && age < staleSeconds && findings.length === 0 ? "good" : "doubt";
  const aged = age < 60 ? "Just now" : age < 90 ? "1 min old" : `${duration(age)} old`;
  showLamp("calibration", tone, !date ? "None" : problem ? `${aged}, failed its check` : aged);
  byId("calibration-list").replaceChildren(
    ...(id && date ? [entry(tone, title({ id }), moment(date))] : []),
    ...[problem, ...findings.map((finding) => finding.message)].flatMap((note) => (note ? entry(tone, note) : [])),
  );
}

/**
 * @param {string} id
 * @param {string} tone
 * @param {string} text
 */
function showLamp(id, tone, text) {
  byId(id).className = `stale ${tone}`;
  setText(byId(`${id}-summary`), text);
}

/**
 * @param {string} tone
 * @param {string} text
 */
const entry = (tone, text, detail = "") => make("li", { className: `note ${tone}` }, text, make("small", {}, detail));
