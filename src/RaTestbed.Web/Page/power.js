/** Whether the RF is on, and the received power with its trace. */

import { isUnsafe } from "./alarm.js";
import { byId, make, setText } from "./dom.js";
import { duration, fixed } from "./format.js";
import { command, on, state } from "./server.js";

/** A reading is stale once the next is overdue: after twice the usual interval, and no sooner than this. */
const leastPatienceMs = 500;

/** The latest reading's time on the server, and on this page's clock, which also runs while the server is gone. */
let latest = { readAt: /** @type {string | null} */ (null), cameAt: 0 };
let timer = 0;

export function startPower() {
  on(["live", "job"], showPower);
  on(["rig", "live", "health"], showRf);
  byId("watch").onclick = () => command("watch", { on: !state.live.watching });
}

function showRf() {
  const { stopped, source_on, source_known } = state.live;
  const [tone, text] = isUnsafe()
    ? ["bad", "Not safe"]
    : state.rig.rf_left_on || !source_known
      ? ["rf", "RF may be on"]
      : source_on
        ? ["rf", "RF on"]
        : ["", stopped ? "Stopped and safe" : ""];
  byId("array-state").className = tone;
  setText(byId("array-state"), text);
}

function showPower() {
  const { recent_dbm, watching, read_at, reading_interval_s } = state.live;
  if (read_at !== latest.readAt) {
    const ageMs = read_at ? Math.max(Date.parse(state.time) - Date.parse(read_at), 0) : 0;
    latest = { readAt: read_at, cameAt: performance.now() - ageMs };
  }
  const levels = watching || state.job?.status === "running" ? recent_dbm : [];
  const ageMs = performance.now() - latest.cameAt;
  const leftMs = Math.max(leastPatienceMs, 2000 * (reading_interval_s ?? 0)) - ageMs;
  const stale = levels.length > 0 && leftMs <= 0;
  clearTimeout(timer);
  if (levels.length > 0) timer = setTimeout(showPower, stale ? 1000 - (ageMs % 1000) : leftMs);

  byId("watch").ariaPressed = String(watching);
  byId("reading").className = stale ? "overdue" : levels.length ? "" : "old";
  byId("power").replaceChildren(`${fixed(levels.at(-1), 2)} `, make("small", {}, "dBm"));
  setText(byId("power-age"), stale ? `${duration(ageMs / 1000)} old` : "");
  showTrace(levels);
}

/**
 * The trace spans at least 3 dB, so that noise does not look like a change.
 * @param {number[]} levels
 */
function showTrace(levels) {
  const [low, high] = [Math.min(...levels), Math.max(...levels)];
  const height = (/** @type {number} */ level) => 15 - (30 * (level - (low + high) / 2)) / Math.max(3, high - low);
  byId("power-line").setAttribute("points", levels.map((level, at) => `${120 - 2 * (levels.length - 1 - at)},${height(level)}`).join(" "));
}
