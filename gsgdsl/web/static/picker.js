// Chooses a name from a list by typing a few of its letters, or makes a new one.
import { button, fill, make } from "./elements.js";

const MOST = 24;
const STEPS = { ArrowDown: 1, ArrowUp: -1 };
let count = 0;

const plain = (text) => text.toLowerCase().replace(/^(in|sl):|[^\p{L}\p{N}]/gu, "");

// `usual` are offered at once, and `others` only to a search. `decorate` gets each option's element.
export function picker({ label, noun, usual, others = [], decorate = (option) => option, onPick, onCancel }) {
  const id = `options-${count++}`;
  const list = make("div.chips", { id, role: "listbox", ariaLabel: label });
  const input = make("input", { role: "combobox", ariaLabel: label, ariaExpanded: true, "aria-controls": id, placeholder: `Find or name the ${noun}`, autocomplete: "off", spellcheck: false });
  let [names, current] = [[], 0];

  function show() {
    const [typed, all] = [input.value.trim(), [...new Set([...usual, ...others])]];
    const starting = all.filter((name) => plain(name).startsWith(plain(typed)));
    const matching = [...all.filter((name) => name === typed), ...starting, ...all.filter((name) => plain(name).includes(plain(typed)))];
    names = [...new Set(typed ? [...matching.slice(0, MOST), typed] : usual.length ? usual : all)];
    current = (current + names.length) % (names.length || 1);
    const option = (name, at) => {
      const own = button("button", () => onPick(name), { id: `${id}-${at}`, role: "option", tabIndex: -1, ariaSelected: at === current }, all.includes(name) ? name : `New ${noun}: ${name}`);
      return decorate(own, name);
    };
    fill(list, names.map(option));
    input.setAttribute("aria-activedescendant", `${id}-${current}`);
  }

  input.oninput = () => {
    current = 0;
    show();
  };
  input.onkeydown = (event) => {
    const step = STEPS[event.key] ?? (!input.value && { ArrowRight: 1, ArrowLeft: -1 }[event.key]);
    if (event.isComposing || !(step || ["Enter", "Escape"].includes(event.key))) return;
    event.preventDefault();
    event.stopPropagation();
    if (event.key === "Escape") return onCancel();
    if (!step) return names.length && onPick(names[current]);
    current += step;
    show();
  };
  show();
  return Object.assign(make("div.picker", make("label", make("span", label), input), list), { input });
}
