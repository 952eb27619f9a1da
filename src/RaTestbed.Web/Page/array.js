/** The drawing of the array, with each element's live angle, phase and attenuation. */

import { byId, make, setText } from "./dom.js";
import { fixed } from "./format.js";
import { draft } from "./scene.js";
import { on, state } from "./server.js";

/** @type {{antenna: SVGElement, query: SVGElement, designed: SVGElement, needle: SVGElement, input: HTMLElement, values: HTMLElement[]}[]} */
let columns = [];

export function startArray() {
  on(["rig"], build);
  on(["live"], showElements);
}

/**
 * What an element is set to. A null is not known to the controller.
 * @param {number} index
 */
export function settingOf(index) {
  const { phases_deg, attenuations_db } = state.rig.elements[index];
  /** @type {(table: number[], code: number | null) => number | null} */
  const lookUp = (table, code) => (table.length === 1 ? table[0] : code === null ? null : table[code]);
  return {
    angle: state.live.rotations_deg[index],
    phase: lookUp(phases_deg, state.live.phase_codes[index]),
    attenuation: lookUp(attenuations_db, state.live.attenuator_codes[index]),
  };
}

/**
 * @param {string} tag
 * @param {Record<string, string>} attributes
 * @param {...SVGElement} children
 */
function shape(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

function build() {
  if (columns.length === state.rig.elements.length) return;
  byId("elements").replaceChildren();
  columns = state.rig.elements.map((_, index) => {
    const [designed, antenna] = ["designed", "antenna"].map((kind) =>
      shape("path", { class: kind, d: "M-2.5-8v-6l-6.5-13h18l-6.5 13v6z" }),
    );
    const needle = shape("path", { class: "needle", d: "M0 0h6" });
    const query = shape("text", { class: "query", y: "-14" });
    query.textContent = "?";
    const drawing = shape(
      "svg",
      { viewBox: "-19 -35 38 47", "aria-hidden": "true" },
      designed,
      antenna,
      query,
      shape("circle", { class: "dial", r: "8" }),
      needle,
    );
    const input = make("input", { type: "radio", name: "element", value: String(index), checked: index === 0 });
    const values = [make("span"), make("span"), make("span")];
    byId("elements").append(make("label", {}, input, make("span", { className: "number" }, String(index + 1)), drawing, ...values));
    return { antenna, query, designed, needle, input, values };
  });
}

/** A faint outline behind each horn is where the design would turn it. */
export function showDesignedAngles() {
  for (const [index, angle] of draft.design?.rotations_deg.entries() ?? [])
    columns[index]?.designed.setAttribute("transform", `rotate(${-angle})`);
}

/** A horn points where its element does and dims with attenuation. The needle in its hub is the phase. An unknown angle has no horn. */
function showElements() {
  columns.forEach(({ antenna, query, needle, input, values }, index) => {
    const { angle, phase, attenuation } = settingOf(index);
    antenna.setAttribute("transform", `rotate(${-(angle ?? 0)})`);
    antenna.setAttribute("fill-opacity", String(attenuation === null ? 0 : 0.9 * 10 ** (-attenuation / 20)));
    antenna.setAttribute("visibility", angle === null ? "hidden" : "visible");
    query.setAttribute("visibility", angle === null ? "visible" : "hidden");
    needle.setAttribute("transform", `rotate(${-(phase ?? 0)})`);
    needle.setAttribute("visibility", phase === null ? "hidden" : "visible");
    const texts = [fixed(angle), fixed(phase, 0), fixed(attenuation)];
    for (const [row, text] of texts.entries()) setText(values[row], text);
    input.ariaLabel = `Element ${index + 1}: angle ${texts[0]}°, phase ${texts[1]}°, attenuation ${texts[2]} dB`;
  });
}
