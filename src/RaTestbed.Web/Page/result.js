/** The open run's verdict and figures, or a table that compares several. */

import { byId, make, notes } from "./dom.js";
import { brief, change, counted, decibels, fixed, moment, outcome, title } from "./format.js";
import { headline, open, openRuns, runColours, subject } from "./runs.js";
import { command, rigIsBusy, state } from "./server.js";

export function showResult() {
  const runs = openRuns();
  const empty = make(
    "p",
    { className: "empty" },
    "Place the markers, then press Run. The rig sets the beam, measures it, and says whether it does what was predicted.",
  );
  byId("result").replaceChildren(...(runs.length === 0 ? [empty] : runs.length === 1 ? account(runs[0]) : comparison(runs)));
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

  // What a job said of the rig as it ended is history. The header says how the rig is now.
  const message = run.message?.replace("The rig is safe.", "The rig was then made safe.");
  const actions = run.status === "finished" ? [report, ...(run.beam ? [set] : [])] : [resume];
  return [
    make("div", { className: "bar" }, heading, make("span", { className: `badge verdict ${tone}` }, word)),
    ...(run.status === "running" ? [] : [make("p", { className: "bar" }, ...actions)]),
    ...(run.directions.length ? [directions(run)] : []),
    ...figures(run),
    ...notes(tone, [...new Set([...(message ? [message] : []), ...run.reasons, ...run.findings.map((finding) => finding.message)])]),
    ...notes("doubt", run.caveats),
    ...notes("", [subject(run), run.note ?? ""].filter(Boolean)),
  ];
}

/** @param {Run} run */
const directions = (run) =>
  table(
    ["Gain, dB", "Model", "Predicted", "Measured"],
    run.directions.map(({ angle_deg, role, model_db, predicted_db, measured_db, verdict }) => [
      make("span", { title: role }, make("i", { className: `key ${role}` }), `${brief(angle_deg)}°`),
      fixed(model_db, 2),
      fixed(predicted_db, 2),
      make(
        "b",
        { className: outcome({ status: "finished", verdict }).tone, title: verdict },
        `${fixed(measured_db, 2)} ${{ pass: "✓", fail: "✗", inconclusive: "?" }[verdict]}`,
      ),
    ]),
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
    ...(run.rotation_gain_db === null ? [] : [["Rotation gained", change(run.rotation_gain_db)]]),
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
 * A block for each job, with its figures under shared headings, so that four fit a narrow panel whatever their scenes.
 * @param {Run[]} runs
 */
function comparison(runs) {
  /** @type {(run: Run, role: string, worst: (...gains: number[]) => number) => string} */
  const extreme = (run, role, worst) => {
    const gains = run.directions.filter((direction) => direction.role === role).map((direction) => direction.measured_db);
    return fixed(gains.length ? worst(...gains) : null, 2);
  };
  /** @type {(tag: "small" | "span", texts: string[]) => HTMLElement} */
  const cells = (tag, texts) => make("div", { className: "cells" }, ...texts.map((text) => make(tag, {}, text)));
  const blocks = runs.map((run, index) => {
    const gains = [
      extreme(run, "signal", Math.min),
      extreme(run, "interferer", Math.max),
      fixed(run.rotation_gain_db, 2),
      fixed(run.rms_error_db, 2),
    ];
    const block = make(
      "li",
      {},
      headline(run),
      make("small", { title: subject(run) }, subject(run)),
      cells(
        "span",
        gains.map((gain) => (gain === "–" ? gain : `${gain} dB`)),
      ),
    );
    block.style.borderLeftColor = runColours[index];
    return block;
  });
  const headings = cells("small", ["Weakest signal", "Worst interferer", "Rotation gained", "Sweep rms error"]);
  return [make("ul", { id: "compared" }, make("li", {}, headings), ...blocks)];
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
