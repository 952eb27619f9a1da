/** The plot: the design's pattern beside the fixed array's, or what was measured beside what was predicted. */

import { gainAxes } from "./axes.js";
import { ownChart } from "./charts.js";
import { byId, colour, field, make, oncePerFrame, setText, showMessage } from "./dom.js";
import { brief, fixed, title } from "./format.js";
import { placeMarkers } from "./markers.js";
import { openRuns, runColours } from "./runs.js";
import { draft } from "./scene.js";
import { on, state } from "./server.js";

/** @import { Axes } from "./axes.js" */
/** @import { Key } from "./charts.js" */
/** @typedef {{name: string, colour: string, style: "filled" | "solid" | "dashed" | "points", points: number[][]}} Curve */

const chart = echarts.init(byId("plot"));

/** @type {Axes | null} */
let axes = null;

/** @type {Curve[]} */
let curves = [];

/** @type {Key[]} */
let keys = [];

/** @type {number | null} */
let capDb = null;

export const redrawPlot = oncePerFrame(draw);

export function startPlot() {
  on(["rig"], redrawPlot);
  on(["live"], placeProbe);
  byId("view").addEventListener("change", redrawPlot);
  byId("axes").addEventListener("change", redrawPlot);
  byId("plot-area").onpointermove = (event) => showLegend(axes?.angleAt(event));
  byId("plot-area").onpointerleave = () => showLegend();
  new ResizeObserver(() => {
    chart.resize();
    redrawPlot();
  }).observe(byId("plot"));
}

/** Markers follow an edit at once. The chart waits for the design, so that drawing it twice does not delay that. */
export function moveMarkers() {
  if (axes) placeMarkers(axes, true);
}

function draw() {
  if (!state.rig) return;
  const designing = field("view-design").checked;
  const runs = designing ? [] : openRuns();
  const scene = designing ? draft.scene : runs.length === 1 ? runs[0].scene : null;
  const own = runs.length === 1 ? ownChart(runs[0]) : null;
  keys = own?.keys ?? [];
  curves = designing ? designCurves() : runs.flatMap((run, index) => runCurves(run, runs.length > 1 ? runColours[index] : null));
  curves = curves.filter((curve) => curve.points.length > 0);
  const bare = !designing && curves.length === 0 && !own;
  showMessage("plot-empty", bare ? excuse(runs) : null);
  setText(byId("plot-hint"), designing ? "Drag a marker. Double-click removes it." : (own?.hint ?? ""));

  // The rim lies a little over the full gain, so that it holds still while a marker moves. The centre lies well under the cap.
  capDb = scene?.interferers.length && !bare ? scene.cap_db : null;
  const highest = Math.max(state.rig.full_gain_db + 1, ...curves.map((curve) => Math.max(...curve.points.map(([, gain]) => gain))));
  const topDb = 2 * Math.ceil(highest / 2);
  const bottomDb = 10 * Math.floor(Math.min(topDb - 45, (capDb ?? topDb) - 10) / 10);
  const marked = designing ? [...draft.scene.signals_deg, ...draft.scene.interferers.flatMap(Object.values)] : [];
  const gain = gainAxes(field("axes-polar").checked, bottomDb, topDb, marked);
  axes = own || bare ? null : gain;
  field("axes").disabled = !axes;
  const option = axes ? { ...gain.option, series: [...guides(scene, gain), ...curves.map((curve) => series(curve, gain))] } : own?.option;
  chart.setOption(
    { ...option, animation: false, textStyle: { fontFamily: getComputedStyle(document.body).fontFamily } },
    { notMerge: true },
  );
  placeMarkers(gain, designing);
  placeProbe();
  showLegend();
  byId("plot").dataset.signals = designing ? draft.design?.scene.signals_deg.join() : "";
}

/** @param {Run[]} runs */
function excuse(runs) {
  if (runs.length === 0) return "Nothing is measured yet. Press Run or Sweep.";
  if (runs.length > 1) return "Tick runs or sweeps to compare their patterns.";
  if (runs[0].kind === "campaign") return "None of its runs has finished.";
  if (runs[0].kind === "patterns" && runs[0].status === "running") return "Taking readings. The patterns follow once all are taken.";
  return runs[0].status === "running"
    ? "Taking readings. The plot follows once there is a prediction."
    : "There is nothing to plot for this job.";
}

/** @returns {Curve[]} */
function designCurves() {
  if (!draft.design) return [];
  const { angles_deg, best_db, fixed_db } = draft.design.pattern;
  return [
    { name: "Best design", colour: colour("beam"), style: "filled", points: angles_deg.map((angle, at) => [angle, best_db[at]]) },
    { name: "Fixed array", colour: colour("fixed"), style: "solid", points: angles_deg.map((angle, at) => [angle, fixed_db[at]]) },
  ];
}

/**
 * @param {Run} run
 * @param {string | null} own The run's colour, where it is one of several.
 * @returns {Curve[]}
 */
function runCurves(run, own) {
  const predicted = run.pattern.map((point) => [point.angle_deg, point.predicted_db]);
  const measured = run.measured.map((point) => [point.angle_deg, point.measured_db]);
  const model = run.pattern.flatMap((point) => (point.model_db === null ? [] : [[point.angle_deg, point.model_db]]));
  return own
    ? [
        { name: title(run), colour: own, style: "solid", points: predicted },
        { name: "measured", colour: own, style: "points", points: measured },
      ]
    : [
        { name: "Ideal model", colour: colour("faint"), style: "dashed", points: model },
        { name: "Predicted", colour: colour("beam"), style: "filled", points: predicted },
        { name: "Measured", colour: colour("measured"), style: "points", points: measured },
      ];
}

/**
 * @param {Curve} curve
 * @param {Axes} on
 */
function series({ colour: color, style, points }, on, lineStyle = {}) {
  const common = {
    coordinateSystem: on.polar ? "polar" : "cartesian2d",
    silent: true,
    color,
    data: points.map(([angle, gain]) => on.point(angle, gain)),
  };
  if (style === "points") {
    const itemStyle = { opacity: 1, borderColor: colour("well"), borderWidth: 1 };
    return { ...common, type: "scatter", z: 5, symbolSize: points.length > 20 ? 6 : 11, itemStyle };
  }
  const line = {
    ...common,
    type: "line",
    showSymbol: false,
    lineStyle: { width: 1.25, type: style === "dashed" ? [4, 3] : "solid", ...lineStyle },
  };
  return style === "filled" ? { ...line, z: 4, lineStyle: { width: 2 }, areaStyle: { opacity: 0.13, origin: "start" } } : line;
}

/**
 * A spoke for each direction, and the cap, which is drawn heavier across a sector. Strokes of a kind share one series, parted by
 * gaps, because each series costs time on the thread that also hears STOP.
 * @param {Scene | null} scene
 * @param {Axes} on
 */
function guides(scene, on) {
  if (!scene) return [];
  const gap = [Number.NaN, Number.NaN];
  /** @type {(name: string, strokes: number[][][], lineStyle: object) => object} */
  const guide = (name, strokes, lineStyle) =>
    series({ name, colour: colour(name), style: "solid", points: strokes.flatMap((stroke) => [...stroke, gap]) }, on, lineStyle);
  /** @type {(angle: number) => number[][]} */
  const spoke = (angle) => [on.bottomDb, on.topDb].map((gain) => [angle, gain]);
  /** @type {(sector: Sector) => number[][]} */
  const cap = ({ from_deg, to_deg }) =>
    Array.from({ length: Math.ceil(to_deg - from_deg) + 1 }, (_, step) => [
      Math.min(from_deg + step, to_deg),
      Math.min(scene.cap_db, on.topDb),
    ]);
  return [
    guide("good", scene.signals_deg.map(spoke), { width: 1, opacity: 0.6 }),
    guide("bad", [...new Set(scene.interferers.flatMap(Object.values))].map(spoke), { width: 1, opacity: 0.6 }),
    guide("bad", scene.interferers.map(cap), { width: 3 }),
    guide("bad", scene.interferers.length ? [cap({ from_deg: 0, to_deg: 180 })] : [], { width: 1, opacity: 0.8, type: [4, 3] }),
  ];
}

function placeProbe() {
  const mark = byId("probe-mark");
  const angle = state.live.probe_deg;
  mark.hidden = !axes || angle === null;
  if (!axes || angle === null) return;
  const { x, y } = axes.rim(angle, 7);
  Object.assign(mark.style, { left: `${x}px`, top: `${y}px`, rotate: `${axes.polar ? 90 - angle : 0}deg` });
}

/**
 * The legend. With the pointer over the plot, it reads out each curve that has a point at that whole degree.
 * @param {number} [pointed]
 */
function showLegend(pointed = Number.NaN) {
  const angle = Math.round(pointed);
  /** @type {(key: Key, value?: string) => HTMLElement} */
  const entry = ({ name, colour: color, style }, value = "") => {
    const swatch = make("i", { className: style });
    swatch.style.color = color;
    return make("li", {}, swatch, name, make("b", {}, value));
  };
  const entries = curves.map((curve) => {
    const [at, gain] = curve.points.reduce((best, point) => (Math.abs(point[0] - angle) < Math.abs(best[0] - angle) ? point : best));
    return entry(curve, Math.abs(at - angle) < 0.25 ? `${fixed(gain)} dB` : "");
  });
  const readout = angle >= 0 && angle <= 180 && entries.length ? [make("li", {}, make("b", {}, `${angle}°`))] : [];
  const cap = capDb === null ? [] : [make("li", {}, make("i", { className: "dashed cap" }), `Cap, ${brief(capDb).replace("-", "−")} dB`)];
  byId("legend").replaceChildren(...readout, ...entries, ...keys.map((key) => entry(key)), ...cap);
}
