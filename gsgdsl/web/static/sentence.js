// Shows a sentence with its slots marked, and a form beside another.
import { make } from "./elements.js";

const [FIRST_HUE, GOLDEN_ANGLE] = [255, 137.5];
const CONTEXT = 18; // characters that are kept on each side of a difference
const hues = new Map();

export const MARKS = {
  corrected: "read as another spelling",
  borrowed: "unknown, so it took the meaning of a word like it",
  assumed: "given a meaning that it never had in training",
  ignored: "passed over as filler, for the first time",
  skipped: "left out, since no rule can use it",
};

// A slot keeps its colour for as long as the page is open.
export function coloured(element, name) {
  if (!hues.has(name)) hues.set(name, FIRST_HUE + GOLDEN_ANGLE * hues.size);
  element.style.setProperty("--hue", hues.get(name));
  return element;
}

export const isSaid = (slot) => slot.start < slot.end;

function slotOf(slot, words, showsValue) {
  const typed = words.map((word) => word.textContent ?? word).join("");
  const differs = showsValue && slot.value.toLowerCase() !== typed.toLowerCase();
  const label = make("bdi.tag", { dir: "ltr" }, slot.name, differs && make("span", ` = ${slot.value}`));
  return coloured(make("mark.slot", words, label), slot.name);
}

// Each word's element has its position in `data-at`. Of slots that overlap, the first is marked.
export function markedSentence({ words, gaps }, slots, showsValues = true) {
  const word = (at) => make(`span.word${words[at].mark ? `.${words[at].mark}` : ""}`, { "data-at": at }, words[at].text);
  const line = make("p.sentence", { dir: "auto" }, gaps[0]);
  for (let at = 0; at < words.length; ) {
    const slot = slots.find((own) => isSaid(own) && own.start === at);
    const inside = [word(at++)];
    while (at < slot?.end) inside.push(gaps[at], word(at++));
    line.append(slot ? slotOf(slot, inside, showsValues) : inside[0], gaps[at]);
  }
  return line;
}

function abridged(text, isFirst, isLast) {
  if (text.length < 3 * CONTEXT) return text;
  const [head, tail] = [text.slice(0, CONTEXT).replace(/\w+$/, ""), text.slice(-CONTEXT).replace(/^\w+/, "")];
  return `${isFirst ? "" : head}…${isLast ? "" : tail}`;
}

// `pieces` are texts, each with whether it differs. Long stretches that do not are cut short.
export function differing(pieces, tag) {
  const shown = ([text, differs], at) => {
    if (differs) return text && make(tag, text);
    return pieces.length > 1 ? abridged(text, at === 0, at === pieces.length - 1) : text;
  };
  return make("code", pieces.map(shown));
}

export const labelled = (...rows) => make("div.contrast", rows.filter(Boolean).map(([name, content]) => [make("small", name), content]));

export function contextLine(context) {
  const { previous, prompt, now } = context ?? {};
  const rows = [previous && ["after", make("code", previous)], prompt && ["asked", make("span", prompt)], now && ["at", make("span", now)]];
  return rows.some(Boolean) && labelled(...rows);
}
