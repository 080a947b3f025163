// Everything from the user, the model or the database goes in as a text node, never as markup.

export const find = (selector) => document.querySelector(selector);

const present = (children) => children.flat(Infinity).filter(Boolean);
const isSettings = (value) => value?.constructor === Object;

// `name` is a tag with any classes, as in "span.word". A plain object among the children has
// attributes and handlers. Arrays are flattened, and a child that is null or false is left out.
export function make(name, ...children) {
  const [tag, ...classes] = name.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  for (const [key, value] of children.filter(isSettings).flatMap(Object.entries)) {
    if (key in element && key !== "list") element[key] = value;
    else element.setAttribute(key, value);
  }
  element.append(...present(children.filter((child) => !isSettings(child))));
  return element;
}

export const button = (name, action, ...children) => make(name, { type: "button", onclick: action }, ...children);

// If the focus was on an element with a `data-key`, it goes to the new one with that key.
export function fill(element, ...children) {
  const key = element.contains(document.activeElement) && document.activeElement.dataset.key;
  element.replaceChildren(...present(children));
  const next = key && element.querySelector(`[data-key="${CSS.escape(key)}"]`);
  if (next) next.focus({ preventScroll: true });
  if (next?.type === "text") next.select();
}

// Its content is built when it is first opened.
export function folded(summary, build, isOpen = false) {
  const details = make("details", make("summary", summary), { open: isOpen });
  details.addEventListener("toggle", () => details.append(...present([build()])), { once: true });
  return details;
}

export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

export const percent = (share) => `${share < 1 ? Math.min(Math.round(100 * share), 99) : 100}%`;

export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

export const notice = (kind, ...children) => make(`div.notice.${kind}`, ...children);

export const busy = (text) => make("p.busy", { role: "status" }, text);
