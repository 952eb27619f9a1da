/** The plots that are no beam: a calibration's residuals, a campaign's gains, and the elements' patterns. */

import { axis } from "./axes.js";
import { colour } from "./dom.js";
import { coverage, fixed } from "./format.js";
import { runColours } from "./runs.js";

/** @typedef {{name: string, colour: string, style: string}} Key */
/** @typedef {{hint: string, option: object, keys: Key[]}} OwnChart */

/** The axis of element patterns reaches at most this far under the highest peak, as in reports. */
const shownDb = 40;

/**
 * Null for a job that has a beam, or nothing to plot.
 * @param {Run} run
 * @returns {OwnChart | null}
 */
export function ownChart(run) {
  if (run.validation.length) return residuals(run.validation);
  if (run.rows.length) return campaignGains(run.rows);
  return run.elements.length ? elementGains(run.elements) : null;
}

/**
 * @param {object} xAxis
 * @param {object} yAxis
 * @param {object[]} series
 */
const frame = (xAxis, yAxis, series) => ({
  grid: { left: 64, right: 18, top: 16, bottom: 46, show: true, borderWidth: 0, backgroundColor: colour("well") },
  xAxis,
  yAxis,
  series: series.map((one) => ({ silent: true, itemStyle: { opacity: 1 }, ...one })),
});

/** @param {Run["validation"]} readings */
function residuals(readings) {
  const data = readings.map(({ predicted_dbm, measured_dbm }) => [predicted_dbm, measured_dbm - predicted_dbm]);
  const option = frame(
    axis("", { scale: true, name: "Predicted power, dBm", nameGap: 28 }),
    axis("", { name: "Measured less predicted, dB", nameGap: 46 }, { formatter: (/** @type {number} */ value) => fixed(value, 2) }),
    [{ type: "scatter", color: colour("measured"), symbolSize: 7, data }],
  );
  return { hint: "Readings that the fit did not use", option, keys: [] };
}

/**
 * Against the signal's direction where that tells the scenes apart, and otherwise against their numbers.
 * @param {ComparedRow[]} rows
 */
function campaignGains(rows) {
  const distinct = (/** @type {(row: ComparedRow) => unknown} */ part) => new Set(rows.map(part)).size;
  const single = rows.every((row) => row.direction_deg !== null);
  const byDirection = single && distinct((row) => row.direction_deg) === distinct((row) => row.scene_number);
  const place = (/** @type {ComparedRow} */ row) => (byDirection ? row.direction_deg : row.scene_number);
  const keys = [...new Set(rows.map((row) => row.series))].map((name, index) => ({
    name,
    colour: runColours[index % runColours.length],
    style: "points",
  }));
  const series = keys.flatMap(({ name, colour: color }) => {
    const own = rows.filter((row) => row.series === name);
    const bars = own.flatMap((row) => [
      ...[-1, 1].map((side) => [place(row), row.measured_db + side * coverage * row.uncertainty_db]),
      [Number.NaN, Number.NaN],
    ]);
    const points = own.map((row) => ({
      value: [place(row), row.measured_db],
      itemStyle: row.verdict === "pass" ? {} : { color: colour("well"), borderColor: color, borderWidth: 2 },
    }));
    return [
      { type: "scatter", color, symbol: "rect", symbolSize: [22, 2], data: own.map((row) => [place(row), row.model_db]) },
      { type: "line", color, showSymbol: false, lineStyle: { width: 1.5 }, data: bars },
      { type: "scatter", color, symbolSize: 9, z: 5, data: points },
    ];
  });
  const option = frame(
    byDirection
      ? axis("°", { min: 0, max: 180, interval: 30, name: "Signal direction", nameGap: 28 })
      : axis("", { min: 0, max: Math.max(...rows.map((row) => row.scene_number)) + 1, minInterval: 1, name: "Scene", nameGap: 28 }),
    axis("", { scale: true, minInterval: 1, name: single ? "Array gain, dB" : "Weakest signal, dB", nameGap: 40 }),
    series,
  );
  const failed = rows.some((row) => row.verdict !== "pass")
    ? [{ name: "Did not pass", colour: colour("muted"), style: "points hollow" }]
    : [];
  return {
    hint: "Means, with 95% intervals",
    option,
    keys: [...keys, { name: "Ideal model", colour: colour("muted"), style: "solid" }, ...failed],
  };
}

/** @param {Run["elements"]} elements */
function elementGains(elements) {
  // The hue goes from blue to red along the array, so that neighbours look alike and any number has its own.
  const keys = elements.map((_, index) => ({
    name: `${index ? "" : "Element "}${index + 1}`,
    colour: `hsl(${Math.round(240 - (240 * index) / Math.max(elements.length - 1, 1))}, 80%, 66%)`,
    style: "solid",
  }));
  const lines = elements.map(({ points }) => points.map((point) => [point.angle_deg, point.gain_dbi.value]));
  const topDbi = 5 * Math.ceil(Math.max(...lines.map((line) => Math.max(...line.map(([, gain]) => gain)))) / 5);
  const lowestDbi = Math.min(...lines.map((line) => Math.min(...line.map(([, gain]) => gain))));
  const bottomDbi = Math.max(5 * Math.floor(lowestDbi / 5), topDbi - shownDb);
  /** @type {(extreme: (...angles: number[]) => number, end: number) => number} */
  const whole = (extreme, end) => Math.round(extreme(...lines.map((line) => line.at(end)?.[0] ?? 0)));
  const option = frame(
    axis(
      "°",
      { min: whole(Math.min, 0), max: whole(Math.max, -1), minInterval: 1, name: "Angle off boresight", nameGap: 28 },
      { hideOverlap: true },
    ),
    axis("", { min: bottomDbi, max: topDbi, interval: 5, name: "Gain, dBi", nameGap: 40 }),
    lines.map((data, index) => ({ type: "line", color: keys[index].colour, showSymbol: false, lineStyle: { width: 1.5 }, data })),
  );
  return { hint: "Each element among its neighbours", option, keys };
}
