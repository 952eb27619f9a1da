/** The page's side of /api/v1: requests, the server's state as its events tell it, and STOP. */

import { byId, setText, showMessage } from "./dom.js";

const root = "api/v1/";

/** The server sends the time every second. This long without it, the connection is lost. */
const silenceMs = 3500;

/** The server's state. Every part is there by the time that listeners are first called. */
export const state = /** @type {State} */ ({});

/** @type {{parts: string[], listener: () => void}[]} */
const listeners = [];

/** @type {EventSource | undefined} */
let events;

/** @type {WebSocket | undefined} */
let stopLine;
let watchdog = 0;

/** STOP withdraws the commands that are under way. One that the browser still had in its queue would move the rig after the stop. */
let untilStop = new AbortController();

/** A campaign keeps the rig between its runs. */
export const jobHasRig = () => state.job?.status === "running" || Boolean(state.job?.campaign);

export const rigIsBusy = () => jobHasRig() || state.steering.on;

/**
 * Calls the listener whenever one of these parts of the state arrives.
 * @param {(keyof State)[]} parts
 * @param {() => void} listener
 */
export function on(parts, listener) {
  listeners.push({ parts, listener });
}

/**
 * A GET, or with a body a POST. A refusal is thrown with the server's own words.
 * @param {string} route
 * @param {object} [body]
 * @param {AbortSignal} [signal]
 */
export async function call(route, body, signal) {
  const post = body && { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body), signal };
  const response = await fetch(root + route, post).catch(() => {
    throw new Error("The server does not answer.");
  });
  const answer = await response.json().catch(() => null);
  if (!response.ok) throw new Error(answer?.detail ?? `The server answered with status ${response.status}.`, { cause: response.status });
  return answer;
}

/** @param {unknown} problem */
export function complain(problem) {
  showMessage("problem", problem instanceof Error ? problem.message : String(problem));
}

/**
 * A POST that the operator asked for. A refusal is shown, and gives null.
 * @param {string} route
 * @param {object} body
 */
export function command(route, body = {}) {
  showMessage("problem", null);
  const { signal } = untilStop;
  return call(route, body, signal).catch((problem) => {
    // A device's fault has a banner of its own, which every page shows.
    if (!signal.aborted && problem.cause !== 502) complain(problem);
    return null;
  });
}

/**
 * A browser keeps six HTTP connections to a server and queues the rest, but a WebSocket is outside that count. So STOP goes
 * both ways: at once down a socket that is held open for nothing else, and as a request, whose answer confirms it.
 */
export async function stop() {
  if (stopLine?.readyState === WebSocket.OPEN) stopLine.send("stop");
  untilStop.abort();
  untilStop = new AbortController();
  await call("stop", {});
}

/** Follows the server's events. A hidden tab lets go of its connection, so that many tabs do not use up the six. */
export function connect() {
  events?.close();
  clearTimeout(watchdog);
  if (document.hidden) {
    showLink("connecting");
    return;
  }

  if (!stopLine || stopLine.readyState === WebSocket.CLOSED)
    stopLine = new WebSocket(new URL(`${root}stop`, location.href).href.replace("http", "ws"));
  events = new EventSource(`${root}events`);
  events.onerror = () => {
    events?.close();
    showLink("lost");
    expectNews(1000);
  };
  events.onmessage = ({ data }) => {
    const parts = JSON.parse(data);
    Object.assign(state, parts);
    showLink("live");
    expectNews(silenceMs);
    for (const { listener } of listeners.filter((each) => each.parts.some((part) => part in parts))) listener();
  };
  expectNews(silenceMs);
}

/** @param {number} withinMs */
function expectNews(withinMs) {
  clearTimeout(watchdog);
  watchdog = setTimeout(() => {
    showLink("lost");
    connect();
  }, withinMs);
}

/** @param {"connecting" | "live" | "lost"} link */
function showLink(link) {
  if (document.body.dataset.link === link) return;
  document.body.dataset.link = link;
  byId("lost").hidden = link !== "lost";
  byId("link").className = `lamp ${{ connecting: "", live: "good", lost: "bad" }[link]}`;
  setText(byId("link-summary"), { connecting: "Connecting", live: "Live", lost: "Lost" }[link]);
}
