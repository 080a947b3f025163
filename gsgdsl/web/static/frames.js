// Edits a form with no typing of it: choose the intent, select words, and choose their slot.
import { button, fill, make } from "./elements.js";
import { picker } from "./picker.js";
import { selectable } from "./selecting.js";
import { coloured, isSaid } from "./sentence.js";

const OFFERED = 4; // other values of a slot, beside its own
let count = 0;

const withParts = (call) => [call, ...call.parts.flatMap(withParts)];

const overlaps = (slot, { start, end }) => slot.start < end && start < slot.end;

// `onEdit` gets the calls after each edit, and whether a value is being typed.
// `onKey` gets the keys that are pressed with no words selected.
export function frameEditor({ onEdit, onKey }) {
  const [id, words] = [`values-${count++}`, selectable(chooseSlot)];
  const [choosing, listing] = [make("div.choosing"), make("div")];
  let review = { words: [], gaps: [""], calls: [], choices: {} };
  let active = null; // which of the calls and their parts takes new slots, once the user has said
  let near = { start: 0, end: 0 }; // until then, it is the one with the slot nearest to these words

  const all = () => review.calls.flatMap(withParts);
  const distance = (own) => Math.min(Infinity, ...own.slots.filter(isSaid).map((slot) => Math.max(slot.start - near.end, near.start - slot.end)));
  const call = () => all()[active] ?? all().reduce((best, own) => (distance(own) < distance(best) ? own : best));
  const parentOf = (part) => all().find((own) => own.parts.includes(part));
  const outwards = (part) => (part ? [part, ...outwards(parentOf(part))] : []);
  const activate = (own) => (active = all().indexOf(own));
  const focus = () => (words.element.hidden ? listing.querySelector("button") : words.element)?.focus({ preventScroll: true });

  function close() {
    fill(choosing);
    words.clear({ keepsCursor: true });
    focus();
  }

  function edit(action) {
    action();
    show(review);
    onEdit(review.calls);
  }

  function offer(settings, action) {
    const onPick = (name) => {
      let key; // of a field that is then to be typed in
      edit(() => (key = action(name)?.key));
      close();
      listing.querySelector(`[data-key="${key}"]`)?.focus();
    };
    fill(choosing, picker({ ...settings, onPick, onCancel: close }));
    return choosing.firstChild;
  }

  function chooseIntent(own) {
    if (!review.has_intents) return;
    words.clear();
    const at = activate(own);
    offer({ label: "Intent", noun: "intent", usual: review.intents.filter(Boolean) }, (name) => (all()[at].intent = name)).input.focus();
  }

  // It goes into the innermost that is known to have such parts, so a second drink stands beside the first.
  function addPart(inside) {
    if (!Object.keys(review.parts).length) return;
    words.clear({ keepsCursor: true });
    activate(inside);
    const partsOf = (own) => review.parts[own.intent] ?? [];
    const add = (name) => {
      const part = { intent: name, slots: [], parts: [] };
      (outwards(call()).find((own) => partsOf(own).includes(name)) ?? call()).parts.push(part);
      activate(part);
    };
    offer({ label: "A part", noun: "part", usual: outwards(inside).flatMap(partsOf), others: Object.values(review.parts).flat() }, add).input.focus();
  }

  function step(by) {
    activate(all().at((all().indexOf(call()) + by) % all().length));
    showCalls();
  }

  function unmark(range) {
    for (const own of all()) own.slots = own.slots.filter((slot) => !overlaps(slot, range));
  }

  // A slot that the part never has goes to one around it that does.
  function offerSlots(label, range) {
    const slotsOf = (own) => review.choices[own.intent] ?? [];
    const choices = { usual: outwards(call()).flatMap(slotsOf), others: Object.values(review.choices).flat() };
    return offer({ label, noun: "slot", decorate: coloured, ...choices }, (name) => {
      const taker = outwards(call()).find((own) => slotsOf(own).includes(name)) ?? call();
      unmark(range);
      taker.slots = [...taker.slots.filter((slot) => slot.name !== name || isSaid(slot) || !isSaid(range)), { name, ...range, value: isSaid(range) ? null : "" }];
      return !isSaid(range) && { key: `${all().indexOf(taker)}-${taker.slots.length - 1}` };
    });
  }

  function chooseSlot(range) {
    if (!range) return fill(choosing);
    near = range;
    if (all().length > 1) showCalls();
    const said = review.words.slice(range.start, range.end).map((word) => word.text).join(" ");
    offerSlots(`Slot of “${said}”`, range);
  }

  function slotRow(own, slot, key) {
    const set = (value) => Object.assign(slot, { value, is_string: null });
    const oninput = (event) => {
      set(event.target.value);
      onEdit(review.calls, true);
    };
    const onkeydown = (event) => {
      if (event.key === "Enter") focus();
    };
    const input = make("input", { value: slot.value ?? "", dir: "auto", ariaLabel: `Value of ${slot.name}`, list: `${id}-${key}`, "data-key": key, autocomplete: "off", oninput, onkeydown });
    const options = make("datalist", { id: `${id}-${key}` }, slot.values?.map((value) => new Option(value)));
    const take = (value) => button("button", () => edit(() => set(value)), value, { tabIndex: -1 });
    const others = make("span.chips", slot.values?.filter((value) => value !== slot.value).slice(0, OFFERED).map(take));
    const remove = () => {
      edit(() => own.slots.splice(own.slots.indexOf(slot), 1));
      focus();
    };
    return coloured(make("div.argument", make("span.tag", slot.name), input, options, button("button.remove", remove, "×", { ariaLabel: `Remove ${slot.name}`, "data-key": `${key}-remove` }), others), slot.name);
  }

  function callRow(own) {
    const [at, parent] = [all().indexOf(own), parentOf(own)];
    const siblings = parent?.parts ?? review.calls;
    const intent = parent ? make("b", own.intent) : review.has_intents && button("button.intent", () => chooseIntent(own), own.intent || "Choose the intent", { title: "Change the intent", "data-key": `intent-${at}` });
    const takes = all().length > 1 && make("label", make("input", { type: "radio", name: id, checked: own === call(), onchange: () => activate(own) }), " takes new slots");
    const addUnsaid = () => {
      activate(own);
      words.clear();
      offerSlots("A slot that no words say", { start: 0, end: 0 }).input.focus();
    };
    const addCall = () => {
      edit(() => review.calls.push({ intent: "", slots: [], parts: [] }));
      chooseIntent(review.calls.at(-1));
    };
    const remove = () => {
      active = null;
      edit(() => siblings.splice(siblings.indexOf(own), 1));
      focus();
    };
    const actions = [
      button("button.link", addUnsaid, "Add a slot", { "data-key": `add-${at}` }),
      review.parts[own.intent] && button("button.link", () => addPart(own), "Add a part", { "data-key": `part-${at}` }),
      review.has_lists && review.has_intents && own === review.calls.at(-1) && button("button.link", addCall, "Add a call", { "data-key": "add-call" }),
      (parent || siblings.length > 1) && button("button.link", remove, `Remove this ${parent ? "part" : "call"}`),
    ];
    return make("div.call", make("p.facts", intent, takes, actions), make("div.arguments", own.slots.map((slot, n) => slotRow(own, slot, `${at}-${n}`))), own.parts.map(callRow));
  }

  const showCalls = () => fill(listing, review.calls.map(callRow));

  function show(next) {
    review = next;
    words.show(review, all().flatMap((own) => own.slots));
    showCalls();
  }

  words.element.addEventListener("keydown", (event) => {
    const range = words.range();
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (!range) {
      const act = { i: () => chooseIntent(outwards(call()).at(-1)), p: () => addPart(call()), ArrowUp: () => step(-1), ArrowDown: () => step(1) }[event.key];
      act?.();
      if (act || onKey(event)) event.preventDefault();
    } else if (["Backspace", "Delete", "Escape"].includes(event.key)) {
      event.stopPropagation();
      if (event.key !== "Escape") edit(() => unmark(range));
      close();
    } else if (event.key.length === 1 || ["Enter", "ArrowDown"].includes(event.key)) {
      if (event.key.length > 1) event.preventDefault();
      choosing.firstChild.input.focus(); // which then gets the letter
    }
  });

  function reset() {
    [active, near] = [null, { start: 0, end: 0 }];
    words.clear();
    fill(choosing);
  }

  return { element: make("div.frames", words.element, choosing, listing), show, reset, focus };
}
