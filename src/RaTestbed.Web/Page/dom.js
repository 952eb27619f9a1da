/** Small helpers for the page. Text enters the document only as text nodes, so no name or message can become markup. */

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} id */
export const field = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {...(Node | string)} children
 * @returns {NoInfer<HTMLElementTagNameMap[Tag]>}
 */
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/**
 * Changes text only where it differs, so that a screen reader does not say it again.
 * @param {Element} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * Shows or hides an element that holds a message.
 * @param {string} id
 * @param {string | null | undefined} text
 */
export function showMessage(id, text) {
  byId(id).hidden = !text;
  setText(document.getElementById(`${id}-text`) ?? byId(id), text ?? "");
}

/**
 * @param {string} tone
 * @param {string[]} sentences
 */
export const notes = (tone, sentences) => sentences.map((sentence) => make("p", { className: `note ${tone}` }, sentence));

/** @param {Notice[]} notices */
export const noticeNotes = (notices) =>
  notices.flatMap(({ severity, text }) => notes({ note: "", warning: "doubt", danger: "bad" }[severity], [text]));

/**
 * A colour of the style sheet.
 * @param {string} name
 */
export const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

/**
 * The same work, done at most once a frame.
 * @param {() => void} work
 */
export function oncePerFrame(work) {
  let waiting = false;
  return () => {
    if (waiting) return;
    waiting = true;
    requestAnimationFrame(() => {
      waiting = false;
      work();
    });
  };
}
