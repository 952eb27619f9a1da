/** Numbers, times and outcomes as the page words them. */

/**
 * With a true minus sign, and a dash for what is not known.
 * @param {number | null | undefined} value
 */
export const fixed = (value, digits = 1) =>
  value === null || value === undefined ? "–" : (Number(value.toFixed(digits)) + 0).toFixed(digits).replace("-", "−");

/** @param {number} value */
export const decibels = (value) => `${fixed(value, 2)} dB`;

/** Standard uncertainties in the half width of a 95% interval. */
export const coverage = 1.96;

/**
 * Half of a 95% interval, which is rounded up as in reports.
 * @param {number} uncertainty
 */
export const margin = (uncertainty) => `± ${fixed(Math.ceil(100 * coverage * uncertainty) / 100, 2)}`;

/**
 * @param {number | null} value
 * @param {number | null} uncertainty
 */
export const interval = (value, uncertainty) => fixed(value, 2) + (value !== null && uncertainty ? ` ${margin(uncertainty)}` : "");

/** @param {number} value */
export const change = (value) => (value >= 0.005 ? "+" : "") + decibels(value);

/**
 * With no more digits than it needs.
 * @param {number} value
 */
export const brief = (value) => String(Number(value.toFixed(3)));

/** @param {number} hertz */
export const frequency = (hertz) => (hertz >= 1e9 ? `${brief(hertz / 1e9)} GHz` : `${brief(hertz / 1e6)} MHz`);

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  if (seconds < 90 * 60) return `${Math.round(seconds / 60)} min`;
  return seconds < 48 * 3600 ? `${Math.round(seconds / 3600)} h` : `${Math.round(seconds / 86400)} days`;
}

/** @param {string} date */
export const moment = (date) =>
  new Date(date).toLocaleString("en-GB", { day: "numeric", month: "short", hour: "2-digit", minute: "2-digit", second: "2-digit" });

/**
 * @param {number} count
 * @param {string} noun
 */
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** @param {string} text */
export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/**
 * "Run 7" for the id "run-7".
 * @param {{id: string}} job
 */
export const title = ({ id }) => capital(id.replace("-", " "));

/** @type {Record<string, string>} */
const tones = { pass: "good", fail: "bad", failed: "bad", inconclusive: "doubt", interrupted: "doubt" };

/**
 * The one word for how a job went, and its colour.
 * @param {{status: Status, verdict: Verdict | null}} job
 */
export function outcome({ status, verdict }) {
  const word = verdict ?? status;
  return { word, tone: tones[word] ?? "" };
}
