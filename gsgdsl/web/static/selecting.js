// A sentence whose words can be selected, by pointer or by keyboard. It is one Tab stop.
import { fill, make } from "./elements.js";
import { isSaid, markedSentence } from "./sentence.js";

// `onSelect` gets { start, end } or null.
export function selectable(onSelect) {
  const element = make("div.selectable", { tabIndex: 0, role: "application", ariaLabel: "Words: select them with the arrow keys and Shift" });
  let [words, slots, anchor, cursor, isDragging] = [[], [], null, null, false];

  const range = () => (anchor === null ? null : { start: Math.min(anchor, cursor), end: Math.max(anchor, cursor) + 1 });
  const positionOf = (event) => Number(document.elementFromPoint(event.clientX, event.clientY)?.closest(".selectable [data-at]")?.dataset.at ?? NaN);

  function paint() {
    const { start, end } = range() ?? {};
    for (const word of element.querySelectorAll("[data-at]")) word.classList.toggle("selected", start <= word.dataset.at && word.dataset.at < end);
  }

  function select(from, to = from) {
    [anchor, cursor] = [from, to];
    paint();
    if (!isDragging) onSelect(range());
  }

  // A second tap extends the selection, since a finger that drags scrolls the page.
  element.onpointerdown = (event) => {
    const at = positionOf(event);
    if (Number.isNaN(at)) return select(null);
    const slot = slots.find((own) => isSaid(own) && own.start <= at && at < own.end);
    const isExtending = anchor !== null && (event.shiftKey || (event.pointerType === "touch" && anchor === cursor));
    isDragging = event.pointerType !== "touch";
    if (isExtending) select(anchor, at);
    else select(slot?.start ?? at, slot ? slot.end - 1 : at);
    const first = isExtending ? anchor : at;
    let last = at;
    const drag = (move) => {
      const to = positionOf(move);
      if (!Number.isNaN(to) && to !== last) select(first, (last = to));
    };
    if (!isDragging) return;
    addEventListener("pointermove", drag);
    addEventListener("pointerup", () => {
      removeEventListener("pointermove", drag);
      isDragging = false;
      onSelect(range());
    }, { once: true });
  };

  element.addEventListener("keydown", (event) => {
    const forward = element.firstChild?.matches(":dir(rtl)") ? -1 : 1;
    const step = { ArrowRight: forward, ArrowLeft: -forward, End: words.length, Home: -words.length }[event.key];
    if (!step || !words.length || event.altKey) return;
    event.preventDefault();
    const to = Math.max(0, Math.min(words.length - 1, (cursor ?? (Math.abs(step) > 1 ? 0 : step > 0 ? -1 : words.length)) + step));
    select(event.shiftKey ? (anchor ?? to) : to, to);
  });

  return {
    element,
    range,
    // The cursor stays, so that the arrows go on from the slot that was just marked.
    clear({ keepsCursor } = {}) {
      [anchor, cursor] = [null, keepsCursor && range() ? range().end - 1 : null];
      paint();
    },
    show(sentence, marked) {
      [words, slots] = [sentence.words, marked];
      fill(element, markedSentence(sentence, slots, false));
      element.hidden = !words.length;
      paint();
    },
  };
}
