// The time and the names that go with a request.
import { find } from "./elements.js";

const box = find("#context");
const form = box.querySelector("form");

function clock() {
  const now = new Date();
  return new Date(now - 60_000 * now.getTimezoneOffset()).toISOString().slice(0, 16);
}

function names() {
  const lines = [...form.names.value.matchAll(/^\s*(.+?):\s+(.+)$|^\s*([^:\n]+):(.+)$/gm)].map((match) => match.slice(1).filter(Boolean));
  const listed = lines.map(([slot, list]) => [slot, list.split(",").map((name) => name.trim()).filter(Boolean)]);
  return listed.length ? Object.fromEntries(listed) : undefined;
}

function summarise() {
  const slots = Object.keys(names() ?? {});
  const set = [form.now.value.replace("T", " "), slots.length && `names for ${slots.join(", ")}`];
  box.querySelector("output").textContent = set.filter(Boolean).join(" · ");
}

// The time is always given, so that a pair is saved with the one at which it was parsed.
export const context = () => ({ now: form.now.value || clock(), names: names() });

export const contextFields = () => ({ now: form.now.value, names: form.names.value });

export function setContext({ now = "", names = "" }) {
  [form.now.value, form.names.value] = [now, names];
  summarise();
}

export const onContext = (listener) => form.addEventListener("change", listener);

// It stands under the input of whichever view uses it.
export function showContextAfter(element) {
  element.after(box);
  box.hidden = false;
}

onContext(summarise);
form.onsubmit = (event) => event.preventDefault();
