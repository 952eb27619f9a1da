/** The axes of gain against direction, polar or linear: ECharts' options for them, and where a direction lies on the page. */

import { byId, colour } from "./dom.js";
import { fixed } from "./format.js";

/**
 * @typedef {object} Axes
 * @property {boolean} polar
 * @property {number} bottomDb
 * @property {number} topDb
 * @property {object} option
 * @property {(angle: number, gainDb: number) => number[]} point A point of a series. A gain under the axes is drawn at their bottom.
 * @property {(angle: number, outward: number) => {x: number, y: number}} rim
 * @property {(pointer: {clientX: number, clientY: number}) => number} angleAt
 */

/**
 * @param {string} unit
 * @param {object} rest
 */
export const axis = (unit, rest, labels = {}) => ({
  type: "value",
  axisLine: { lineStyle: { color: colour("edge") }, onZero: false },
  axisTick: { show: false },
  splitLine: { lineStyle: { color: colour("rule") } },
  axisLabel: { color: colour("muted"), fontSize: 11, formatter: (/** @type {number} */ value) => fixed(value, 0) + unit, ...labels },
  nameLocation: "middle",
  nameTextStyle: { color: colour("muted") },
  ...rest,
});

/**
 * @param {boolean} polar
 * @param {number} bottomDb
 * @param {number} topDb
 * @param {number[]} marked Directions with a marker, which would half hide a label.
 * @returns {Axes}
 */
export function gainAxes(polar, bottomDb, topDb, marked) {
  const { width, height } = byId("plot").getBoundingClientRect();
  const corner = () => byId("plot").getBoundingClientRect();
  const radius = Math.max(40, Math.min(width / 2 - 48, height - 56));

  // Along a radius each label needs about 34 pixels.
  const mostTicks = polar ? Math.min(8, radius / 34) : 8;
  const gains = { min: bottomDb, max: topDb, interval: 10 * Math.ceil((topDb - bottomDb) / (10 * mostTicks)) };
  const lastTick = topDb - ((topDb - bottomDb) % gains.interval);
  const formatter = (/** @type {number} */ value) => (value > lastTick ? "" : fixed(value, 0) + (value === lastTick ? " dB" : ""));
  const angles = { min: 0, max: 180, interval: width < 560 ? 30 : 15 };
  const common = { polar, bottomDb, topDb };
  if (!polar) {
    const grid = {
      left: 56,
      right: 18,
      top: 36,
      bottom: 28,
      outerBoundsMode: "none",
      show: true,
      borderWidth: 0,
      backgroundColor: colour("well"),
    };
    const span = width - grid.left - grid.right;
    return {
      ...common,
      option: { grid, xAxis: axis("°", angles), yAxis: axis("", gains, { formatter, showMaxLabel: lastTick === topDb }) },
      point: (angle, gainDb) => [angle, Math.max(gainDb, bottomDb)],
      rim: (angle, outward) => ({ x: grid.left + (span * angle) / 180, y: grid.top - outward }),
      angleAt: ({ clientX }) => (180 * (clientX - corner().left - grid.left)) / span,
    };
  }

  const centre = { x: width / 2, y: (height + radius + 12) / 2 };
  const unlessHidden = (/** @type {number} */ at) =>
    marked.some((angle) => (Math.abs(angle - at) * Math.PI * radius) / 180 < 26) ? "" : `${at}°`;
  const disc = { cx: centre.x, cy: centre.y, r: radius, startAngle: Math.PI, endAngle: 2 * Math.PI };
  return {
    ...common,
    option: {
      polar: { center: [centre.x, centre.y], radius },
      angleAxis: axis("°", { ...angles, startAngle: 0, endAngle: 180, clockwise: false }, { margin: 18, formatter: unlessHidden }),
      radiusAxis: axis("", gains, { formatter, showMaxLabel: lastTick === topDb, margin: -18, verticalAlign: "bottom" }),
      graphic: [{ type: "sector", z: -1, silent: true, shape: disc, style: { fill: colour("well") } }],
    },
    point: (angle, gainDb) => [Math.max(gainDb, bottomDb), angle],
    rim: (angle, outward) => ({
      x: centre.x + (radius + outward) * Math.cos((angle * Math.PI) / 180),
      y: centre.y - (radius + outward) * Math.sin((angle * Math.PI) / 180),
    }),
    angleAt: ({ clientX, clientY }) =>
      (180 / Math.PI) * Math.atan2(Math.max(0, centre.y + corner().top - clientY), clientX - corner().left - centre.x),
  };
}
