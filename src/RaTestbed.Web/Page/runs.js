/** The list of stored runs, and which of them are open. The choice is kept in the address, so it outlasts a reload. */

import { byId, field, make } from "./dom.js";
import { brief, counted, moment, outcome, title } from "./format.js";
import { sceneText } from "./scene.js";
import { call, complain, on, state } from "./server.js";

/** The colours of runs that are compared. Their number is the limit. */
export const runColours = ["#4cc9f0", "#ffc857", "#e58fe8", "#b5e853"];

/** @type {RunSummary[]} */
let stored = [];

/** The ids that the operator has opened. With none, the page follows the latest job. */
let chosen = /** @type {string[]} */ ([]);

/** @type {Map<string, Run>} */
const loaded = new Map();
let redraw = () => {};
let awaited = /** @type {{kind: string, after?: string} | null} */ (null);
let refreshing = Promise.resolve();
let refreshIsWaiting = false;

/**
 * The runs that are open. The server's latest job has its live figures until its result is stored.
 * @returns {Run[]}
 */
export function openRuns() {
  return openIds().flatMap((id) => {
    const run = loaded.get(id);
    if (!run || id !== state.job?.id || run.status === "finished") return run ?? [];
    return { ...run, ...state.trace, readings: state.job.readings };
  });
}

/**
 * Those chosen, or else the latest job. A campaign that has ended stands for its last run.
 * @param {RunSummary[]} jobs
 */
function openIds(jobs = stored) {
  if (chosen.length || jobs.length === 0) return chosen;
  const ended = jobs.find((job) => job.id === jobs[0].campaign_id && job.status !== "running");
  return [(ended ?? jobs[0]).id];
}

/**
 * Follows the job that is about to start. The plot keeps the design until that job has something to show.
 * @param {string} kind
 */
export function followNext(kind) {
  awaited = { kind, after: state.job?.id };
  chosen = [];
  remember();
}

/**
 * @param {() => void} onChange
 * @param {() => void} onProgress
 */
export function startRuns(onChange, onProgress) {
  redraw = () => {
    const [run] = openRuns();
    if (awaited && run?.id === state.job?.id && run?.kind === awaited.kind && run.id !== awaited.after) {
      if (run.pattern.length + run.validation.length > 0 && !document.querySelector(".marker:active")) showMeasured();
    }
    onChange();
  };
  const place = new URLSearchParams(location.hash.slice(1));
  chosen = place.getAll("run").slice(0, runColours.length);
  field("view-measured").checked = place.has("measured");
  field("axes-linear").checked = place.has("linear");
  byId("view").addEventListener("change", remember);
  byId("axes").addEventListener("change", remember);

  // The rig is sent on each new connection, and other programs may have stored runs in between.
  let listed = "";
  on(["rig"], () => {
    listed = "";
  });
  let steering = false;
  on(["steering"], () => {
    if (steering !== state.steering.on) onProgress();
    steering = state.steering.on;
  });
  on(["health"], onProgress);
  on(["trace"], redraw);
  on(["job"], () => {
    const latest = `${state.job?.id} ${state.job?.status}`;
    if (latest === listed) onProgress();
    else refresh();
    listed = latest;
  });
}

/** @param {string[]} ids */
export function open(ids) {
  chosen = ids;
  showMeasured();
  refresh();
}

function showMeasured() {
  awaited = null;
  field("view-measured").checked = true;
  remember();
}

function remember() {
  const flags = [field("view-measured"), field("axes-linear")].filter((input) => input.checked).map((input) => input.value);
  history.replaceState(null, "", `#${[...flags, ...chosen.map((id) => `run=${encodeURIComponent(id)}`)].join("&")}`);
}

/** One after another, so that an old answer cannot overtake a new one. One that waits serves all who ask meanwhile. */
function refresh() {
  if (refreshIsWaiting) return;
  refreshIsWaiting = true;
  refreshing = refreshing
    .then(() => {
      refreshIsWaiting = false;
      return fetchRuns();
    })
    .catch(complain);
}

/**
 * @param {string} id
 * @returns {Promise<Run>}
 */
async function load(id) {
  const absent = { directions: [], pattern: [], validation: [], reasons: [], findings: [], elements: [], rows: [] };
  const run = {
    ...absent,
    beam: null,
    rotation_gain_db: null,
    rotation_gain_uncertainty_db: null,
    further_gain_db: null,
    rms_error_db: null,
    floor_db: null,
    ...(await call(`runs/${encodeURIComponent(id)}`)),
  };
  if (run.calibration_ids?.length) {
    await call(`compare?ids=${encodeURIComponent(id)}`).then(({ rows }) => Object.assign(run, { rows }), complain);
  }
  const swept = run.pattern.filter((/** @type {PatternPoint} */ point) => point.measured_db !== null);
  return { ...run, measured: run.directions.length ? run.directions : swept };
}

async function fetchRuns() {
  const all = /** @type {RunSummary[]} */ (await call("runs"));
  const listed = all.filter((run) => run.status !== "unreadable");
  chosen = chosen.filter((id) => listed.some((run) => run.id === id));
  for (const id of openIds(listed)) {
    if (loaded.get(id)?.status !== "finished") await load(id).then((run) => loaded.set(id, run), complain);
  }
  stored = listed;
  const focused = document.activeElement?.closest("#runs [id]")?.id;
  byId("runs").replaceChildren(...(all.length ? inOrder(all).map(row) : [make("li", { className: "empty" }, "Each job is kept here.")]));
  if (focused) document.getElementById(focused)?.focus();
  redraw();
}

/**
 * A campaign's jobs stand under it, and only while it or one of them is open, so that they bury no other.
 * @param {RunSummary[]} jobs
 */
function inOrder(jobs) {
  const ids = openIds();
  const unfolded = new Set(jobs.filter((job) => ids.includes(job.id)).map((job) => job.campaign_id ?? job.id));
  return jobs
    .filter((job) => !job.campaign_id)
    .flatMap((job) => [job, ...(unfolded.has(job.id) ? jobs.filter((part) => part.campaign_id === job.id) : [])]);
}

/**
 * A job's scene, scheme and method, as far as it has them.
 * @param {RunSummary} run
 */
export function subject({ scene, scheme, method, options }) {
  const text = scene && sceneText(scene);
  const directions = text && `${text.signals}°${text.interferers && ` against ${text.interferers}°`}`;
  const plan = options.campaign && `${counted(options.campaign.scenes.length, "scene")}, ${counted(options.campaign.repeats, "repeat")}`;
  const turned = options.patterns && `turned to ${[...new Set(options.patterns.rotations_deg)].map(brief).join(", ")}°`;
  return [scheme, method, directions, plan, turned].filter(Boolean).join(" · ");
}

/**
 * A job's name and label, whether it has warnings, and its outcome.
 * @param {RunSummary} run
 */
export function headline(run) {
  const { word, tone } = outcome(run);
  const count = run.warning_count;
  return make(
    "span",
    { className: "headline" },
    make("b", {}, title(run)),
    make("span", { className: "label", title: run.label ?? "" }, run.label ?? ""),
    count
      ? make("span", { className: "badge doubt", title: counted(count, "warning"), ariaLabel: counted(count, "warning") }, `${count} !`)
      : "",
    make("span", { className: `badge ${run.status === "unreadable" ? "bad" : tone}` }, word),
  );
}

/** @param {RunSummary} run */
function row(run) {
  if (run.status === "unreadable") {
    const why = make(
      "details",
      {},
      make("summary", {}, headline(run), make("small", {}, "It cannot be read. Why?")),
      make("p", { className: "note bad" }, run.message ?? ""),
    );
    return make("li", { className: "unreadable" }, why);
  }
  const ids = openIds();
  const place = ids.indexOf(run.id);
  const box = make("input", {
    id: `compare-${run.id}`,
    type: "checkbox",
    checked: place >= 0,
    disabled: place < 0 && ids.length === runColours.length,
    ariaLabel: `Compare ${title(run)}`,
    onchange: () => open(place < 0 ? [...ids, run.id] : ids.filter((id) => id !== run.id)),
  });
  box.style.accentColor = runColours[place] ?? "";
  const facts = [subject(run), `${moment(run.started)}, ${run.rig}, ${counted(run.readings, "reading")}`, run.note];
  const button = make(
    "button",
    { id: `open-${run.id}`, type: "button", title: facts.filter(Boolean).join("\n"), onclick: () => open([run.id]) },
    headline(run),
    make("small", {}, subject(run) || moment(run.started)),
  );
  return make("li", { className: run.campaign_id ? "part" : "" }, make("label", {}, box), button);
}
