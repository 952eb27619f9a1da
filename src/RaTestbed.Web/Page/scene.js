/** The scene being designed. Fields and markers change it here, and the server's design follows. */

import { byId, field, noticeNotes, setText, showMessage } from "./dom.js";
import { change, decibels } from "./format.js";
import { call, on, state } from "./server.js";

/** The scene as the operator has it, which may be ahead of the design. `valid` is false while the fields cannot be used. */
export const draft = {
  scene: /** @type {Scene} */ ({ signals_deg: [], interferers: [], cap_db: -10 }),
  design: /** @type {Design | null} */ (null),
  valid: true,
};

const fields = ["signals", "interferers", "cap"];
let onEdit = () => {};
let onDesign = () => {};
let solving = false;
let unsent = false;
let editedAt = Number.NEGATIVE_INFINITY;

/**
 * @param {() => void} edited
 * @param {() => void} designed
 */
export function startScene(edited, designed) {
  [onEdit, onDesign] = [edited, designed];
  on(["design"], adoptServersDesign);
  byId("scene").oninput = readFields;
  byId("scene").onsubmit = (event) => event.preventDefault();
  byId("add-signal").onclick = () => editScene((scene) => scene.signals_deg.push(freeDirection()));
  byId("add-interferer").onclick = () => editScene((scene) => scene.interferers.push(direction(freeDirection())));
}

/**
 * Changes the scene from outside the fields.
 * @param {(scene: Scene) => void} edit
 */
export function editScene(edit) {
  edit(draft.scene);
  writeFields();
  design();
}

/** @param {number} angle */
const direction = (angle) => ({ from_deg: angle, to_deg: angle });

/** @param {Sector} sector */
const sectorText = ({ from_deg, to_deg }) => (from_deg === to_deg ? String(from_deg) : `${from_deg}..${to_deg}`);

/** @param {Scene} scene */
export const sceneText = ({ signals_deg, interferers }) => ({
  signals: signals_deg.join(", "),
  interferers: interferers.map(sectorText).join(", "),
});

export const sceneRequest = () => ({
  signals: draft.scene.signals_deg,
  interferers: draft.scene.interferers.map(sectorText),
  cap_db: draft.scene.cap_db,
});

/** Takes over a design that a script or another window asked for, but not the echo of an edit made here. */
function adoptServersDesign() {
  if (!state.design || solving || performance.now() - editedAt < 500) return;
  draft.scene = structuredClone(state.design.scene);
  writeFields();
  showDesign(state.design);
}

/** One request is under way at a time, and the next is for the scene as it is by then, so a drag builds up no queue. */
async function design() {
  unsent = true;
  editedAt = performance.now();
  byId("view-design").click();
  onEdit();
  if (solving) return;
  solving = true;
  while (unsent) {
    unsent = false;
    try {
      showDesign(await call("design", sceneRequest()));
    } catch (problem) {
      if (!unsent) refuse(/** @type {Error} */ (problem).message);
    }
  }
  solving = false;
  editedAt = performance.now();
}

/** @param {Design} design */
function showDesign(design) {
  draft.design = design;
  setText(byId("design-gain"), decibels(design.min_gain_db));
  setText(byId("fixed-gain"), decibels(design.fixed_min_gain_db));
  setText(byId("rotation-gain"), change(design.min_gain_db - design.fixed_min_gain_db));
  byId("design-warnings").replaceChildren(...noticeNotes(design.notices));
  onDesign();
}

/**
 * @param {string | null} problem
 * @param {string} [culprit]
 */
function refuse(problem, culprit) {
  draft.valid = problem === null;
  showMessage("scene-problem", problem);
  for (const id of fields) field(id).ariaInvalid = String(id === culprit);
}

function writeFields() {
  const text = sceneText(draft.scene);
  field("signals").value = text.signals;
  field("interferers").value = text.interferers;
  field("cap").value = String(draft.scene.cap_db);
  refuse(null);
}

function readFields() {
  const signals = readSectors("signals");
  const interferers = readSectors("interferers");
  const cap_db = field("cap").valueAsNumber;
  if (!signals?.length || signals.some((sector) => sector.from_deg !== sector.to_deg)) {
    refuse("Give one or more directions from 0 to 180, such as 55, 60.", "signals");
  } else if (!interferers) {
    refuse("Give directions or sectors from 0 to 180, such as 20, 150..165.", "interferers");
  } else if (Number.isNaN(cap_db)) {
    refuse("Give the cap in dB, such as -10.", "cap");
  } else {
    refuse(null);
    draft.scene = { signals_deg: signals.map((sector) => sector.from_deg), interferers, cap_db };
    design();
  }
}

/**
 * A field's directions and sectors, or null where one of them is neither.
 * @param {string} id
 */
function readSectors(id) {
  const text = field(id).value;

  // In "55,5; 60" the comma is a decimal mark, and reading three directions would be wrong.
  if (text.includes(";") && text.includes(",")) return null;
  const items = text
    .replaceAll("°", " ")
    .replace(/\s*\.\.\s*/g, "..")
    .split(/[\s,;]+/)
    .filter(Boolean);
  const sectors = items.map((item) => {
    const [, from, to = from] = /^(\d+(?:\.\d+)?)(?:\.\.(\d+(?:\.\d+)?))?$/.exec(item) ?? [];
    return { from_deg: Number(from), to_deg: Number(to) };
  });
  return sectors.every(({ from_deg, to_deg }) => from_deg <= to_deg && to_deg <= 180) ? sectors : null;
}

/** Where a new marker has the most room. */
function freeDirection() {
  const taken = [...draft.scene.signals_deg.map(direction), ...draft.scene.interferers];
  const room = (/** @type {number} */ angle) =>
    Math.min(...taken.map(({ from_deg, to_deg }) => Math.max(from_deg - angle, angle - to_deg)));
  return Array.from({ length: 29 }, (_, step) => 20 + 5 * step).reduce((best, angle) => (room(angle) > room(best) ? angle : best));
}
