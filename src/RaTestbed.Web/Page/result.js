/** The open run's verdict and figures, or a table that compares several. */

import { isUnsafe } from "./alarm.js";
import { byId, make, notes, noticeNotes } from "./dom.js";
import { brief, counted, decibels, fixed, interval, margin, moment, outcome, title } from "./format.js";
import { headline, open, openRuns, runColours, subject } from "./runs.js";
import { command, rigIsBusy, state } from "./server.js";

/** @typedef {[value: number | null, uncertainty: number | null]} Figure */

export function showResult() {
  const runs = openRuns();
  const empty = make(
    "p",
    { className: "empty" },
    "Place the markers, then press Run. The rig sets the beam, measures it, and says whether it does what was predicted.",
  );
  const comparable = runs.length > 1 && runs.every((run) => ["run", "sweep", "campaign"].includes(run.kind));
  byId("result-files").replaceChildren(...(comparable ? [figuresLink(runs)] : []));

  // A job in progress redraws this many times a second, while the operator may be reading another's table.
  const top = document.querySelector("#result .long")?.scrollTop;
  byId("result").replaceChildren(...(runs.length === 0 ? [empty] : runs.length === 1 ? account(runs[0]) : comparison(runs)));
  if (top) document.querySelector("#result .long")?.scrollTo({ top });
}

/** @param {Run} run */
function account(run) {
  const { word, tone } = outcome(run);
  const route = `runs/${encodeURIComponent(run.id)}`;
  const facts = [moment(run.started), counted(run.readings, "reading"), ...(run.rig === state.rig.name ? [] : [`on ${run.rig}`])];
  const heading = make("h3", {}, run.label ? `${title(run)}: ${run.label}` : title(run), make("small", {}, facts.join(" · ")));
  const resume = make("button", { type: "button", id: "resume", disabled: rigIsBusy() }, "Resume");
  resume.onclick = () => {
    open([run.id]);
    command(`${route}/resume`);
  };
  const report = make("a", { href: `api/v1/${route}/report`, target: "_blank" }, "Open the report");
  const set = make("button", { type: "button", id: "set-beam", disabled: rigIsBusy(), title: "With the RF on" }, "Set this beam");
  set.onclick = () => command("move", { run: run.id });

  // What a job said of the rig as it ended is history. How the rig is now is in the header, or in the alarm alone.
  const alarmed = isUnsafe() && run.id === state.job?.id;
  const message = run.message && !alarmed ? `When it ended: ${run.message}` : null;
  const elsewhere = [...run.findings.map((finding) => finding.kind), ...(alarmed ? ["left_unsafe"] : [])];
  const caveats = run.notices.filter(({ kind }) => !elsewhere.includes(kind));
  const files = [
    ...(run.rows.length ? [figuresLink([run])] : []),
    ...(run.elements.length
      ? [make("a", { href: `api/v1/${route}/export?format=patterns`, target: "_blank" }, "Save for a rig file")]
      : []),
  ];
  const actions = run.status === "finished" ? [report, ...files, ...(run.beam ? [set] : [])] : [resume, ...files];
  return [
    make("div", { className: "bar" }, heading, make("span", { className: `badge verdict ${tone}` }, word)),
    ...(run.status === "running" ? [] : [make("p", { className: "bar" }, ...actions)]),
    ...(run.directions.length ? [directions(run)] : []),
    ...(run.rows.length ? [make("div", { id: "scenes", className: "long" }, scenes(run.rows))] : []),
    ...(run.elements.length ? [make("div", { className: "long" }, peaks(run.elements))] : []),
    ...figures(run),
    ...notes(tone, [...new Set([...(message ? [message] : []), ...run.reasons, ...run.findings.map((finding) => finding.message)])]),
    ...noticeNotes(caveats),
    ...notes("", [[subject(run), ...(run.calibration_ids ?? []).map((id) => title({ id }))].join(" · "), run.note ?? ""].filter(Boolean)),
  ];
}

/** @param {Run} run */
const directions = (run) =>
  table(
    ["Gain, dB", "Model", "Predicted", "Measured (95%)"],
    run.directions.map(({ angle_deg, role, model_db, predicted_db, measured_db, uncertainty_db, verdict }) => [
      make("span", { title: role }, make("i", { className: `key ${role}` }), `${brief(angle_deg)}°`),
      fixed(model_db, 2),
      fixed(predicted_db, 2),
      make(
        "b",
        { className: outcome({ status: "finished", verdict }).tone, title: verdict },
        `${interval(measured_db, uncertainty_db)} ${{ pass: "✓", fail: "✗", inconclusive: "?" }[verdict]}`,
      ),
    ]),
  );

/**
 * A campaign's means. A run that did not pass has a row of its own.
 * @param {ComparedRow[]} rows
 */
const scenes = (rows) =>
  table(
    ["Scene", "Series", "Gain, dB (95%)", "Over fixed"],
    rows.map((row) => [
      make("span", { title: row.scene }, `${row.scene_number}${row.direction_deg === null ? "" : `: ${brief(row.direction_deg)}°`}`),
      row.series,
      interval(row.measured_db, row.uncertainty_db),
      row.verdict === "pass"
        ? interval(row.over_fixed_db, row.over_fixed_uncertainty_db)
        : make("b", { className: outcome({ status: "finished", verdict: row.verdict }).tone, title: row.jobs }, row.verdict),
    ]),
  );

/** @param {Run["elements"]} elements */
const peaks = (elements) =>
  table(
    ["Element", "Peak, dBi (95%)", "Off boresight"],
    elements.map(({ points }, index) => {
      const { gain_dbi, angle_deg } = points.reduce((best, point) => (point.gain_dbi.value > best.gain_dbi.value ? point : best));
      return [String(index + 1), interval(gain_dbi.value, gain_dbi.uncertainty), `${fixed(angle_deg, 0)}°`];
    }),
  );

/**
 * The table and the pictures of `ratestbed compare`, as an archive.
 * @param {Run[]} runs
 */
const figuresLink = (runs) =>
  make(
    "a",
    { href: `api/v1/compare/figures?ids=${encodeURIComponent(runs.map((run) => run.id).join())}`, target: "_blank" },
    "Save figures",
  );

/** @param {Run} run */
function figures(run) {
  const latest = run.status === "running" ? run.measured.at(-1) : undefined;
  const errors = run.validation.map((reading) => Math.abs(reading.measured_dbm - reading.predicted_dbm)).sort((a, b) => a - b);
  const pairs = [
    ...(latest
      ? [
          [`Measured at ${brief(latest.angle_deg)}°`, decibels(latest.measured_db)],
          ["Predicted", decibels(latest.predicted_db)],
        ]
      : []),
    ...(run.options.beam_of ? [["Beam of", title({ id: run.options.beam_of })]] : []),
    ...(run.campaign_id ? [["Part of", title({ id: run.campaign_id })]] : []),
    ...(gained(run) ? [["Rotation gained", `${interval(run.rotation_gain_db, run.rotation_gain_uncertainty_db)} dB`]] : []),
    ...(run.further_gain_db === null ? [] : [["Others may add", decibels(run.further_gain_db)]]),
    ...(run.scene?.interferers.length && !latest ? [["Interferer cap", decibels(run.scene.cap_db)]] : []),
    ...(run.rms_error_db === null ? [] : [["Error near peak, rms", decibels(run.rms_error_db)]]),
    ...(run.floor_db === null ? [] : [["Receiver's floor", decibels(run.floor_db)]]),
    ...(errors.length
      ? [
          ["Checking readings", String(errors.length)],
          ["Median error", decibels(errors[errors.length >> 1])],
        ]
      : []),
  ];
  const entries = pairs.map(([name, value]) => make("div", {}, make("dt", {}, name), make("dd", {}, value)));
  return entries.length ? [make("dl", { className: "figures" }, ...entries)] : [];
}

/**
 * A fixed array, or a design of the user's own, has compared no rotations.
 * @param {Run} run
 */
const gained = (run) => run.rotation_gain_db !== null && run.scheme === "ra" && run.method !== "given";

/**
 * A block for each job, with its figures under shared headings, so that four fit a narrow panel whatever their scenes.
 * @param {Run[]} runs
 */
function comparison(runs) {
  /** @type {(run: Run, role: string, sense: number) => Figure} */
  const extreme = (run, role, sense) => {
    const [worst] = run.directions.filter((one) => one.role === role).sort((a, b) => sense * (b.measured_db - a.measured_db));
    return [worst?.measured_db ?? null, worst?.uncertainty_db ?? null];
  };
  /** @type {(figure: Figure) => HTMLElement} */
  const cell = ([value, uncertainty]) =>
    make("span", {}, fixed(value, 2), ...(value !== null && uncertainty ? [" ", make("small", {}, margin(uncertainty))] : []));
  const blocks = runs.map((run, index) => {
    const gains = /** @type {Figure[]} */ ([
      extreme(run, "signal", -1),
      extreme(run, "interferer", 1),
      [gained(run) ? run.rotation_gain_db : null, run.rotation_gain_uncertainty_db],
      [run.rms_error_db, null],
    ]);
    const block = make(
      "li",
      {},
      headline(run),
      make("small", { title: subject(run) }, subject(run)),
      make("div", { className: "cells" }, ...gains.map(cell)),
    );
    block.style.borderLeftColor = runColours[index];
    return block;
  });
  const headings = ["Weakest signal", "Worst interferer", "Rotation gained", "Sweep error"].map((text) => make("small", {}, text));
  return [
    make("ul", { id: "compared" }, make("li", {}, make("div", { className: "cells" }, ...headings)), ...blocks),
    make("small", { className: "units" }, "In dB. ± is a 95% interval, and error is rms."),
  ];
}

/**
 * @param {(string | Node)[]} heads
 * @param {(string | Node)[][]} rows
 */
const table = (heads, rows) =>
  make(
    "table",
    {},
    make("thead", {}, make("tr", {}, ...heads.map((head) => make("th", {}, head)))),
    make("tbody", {}, ...rows.map((cells) => make("tr", {}, ...cells.map((cell) => make("td", {}, cell))))),
  );
