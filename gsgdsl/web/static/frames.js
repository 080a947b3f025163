// Edits a form with no typing of it: choose the intent, select words, and choose their slot.
import { button, fill, make } from "./elements.js";
import { picker } from "./picker.js";
import { selectable } from "./selecting.js";
import { coloured, isSaid } from "./sentence.js";

const OFFERED = 4; // other values of a slot, beside its own
let count = 0;

const overlaps = (slot, { start, end }) => slot.start < end && start < slot.end;

// `onEdit` gets the calls after each edit. `onKey` gets the keys that are pressed with no words selected.
export function frameEditor({ onEdit, onKey }) {
  const [id, words] = [`values-${count++}`, selectable(chooseSlot)];
  const [choosing, listing] = [make("div.choosing"), make("div")];
  let review = { words: [], gaps: [""], calls: [] };
  let active = 0; // the call that takes new slots

  const call = () => review.calls[active];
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
      edit(() => action(name));
      close();
    };
    fill(choosing, picker({ ...settings, onPick, onCancel: close }));
    return choosing.firstChild;
  }

  function chooseIntent(at = active) {
    if (!review.has_intents) return;
    words.clear();
    active = at;
    offer({ label: "Intent", noun: "intent", usual: Object.keys(review.choices).filter(Boolean) }, (name) => (call().intent = name)).input.focus();
  }

  function unmark(range) {
    for (const own of review.calls) own.slots = own.slots.filter((slot) => !overlaps(slot, range));
  }

  function offerSlots(label, range) {
    const choices = { usual: review.choices[call().intent] ?? [], others: Object.values(review.choices).flat() };
    return offer({ label, noun: "slot", decorate: coloured, ...choices }, (name) => {
      unmark(range);
      call().slots = [...call().slots.filter((slot) => slot.name !== name || isSaid(slot) || !isSaid(range)), { name, ...range }];
    });
  }

  function chooseSlot(range) {
    if (!range) return fill(choosing);
    const said = review.words.slice(range.start, range.end).map((word) => word.text).join(" ");
    offerSlots(`Slot of “${said}”`, range);
  }

  function slotRow(own, slot, key) {
    const onchange = (event) => edit(() => Object.assign(slot, { value: event.target.value, is_string: null }));
    const input = make("input", { value: slot.value ?? "", dir: "auto", ariaLabel: `Value of ${slot.name}`, list: `${id}-${key}`, "data-key": key, autocomplete: "off", onchange });
    const options = make("datalist", { id: `${id}-${key}` }, slot.values?.map((value) => new Option(value)));
    const take = (value) => button("button", () => onchange({ target: { value } }), value, { tabIndex: -1 });
    const others = make("span.chips", slot.values?.filter((value) => value !== slot.value).slice(0, OFFERED).map(take));
    const remove = () => {
      edit(() => own.slots.splice(own.slots.indexOf(slot), 1));
      focus();
    };
    return coloured(make("div.argument", make("span.tag", slot.name), input, options, button("button.remove", remove, "×", { ariaLabel: `Remove ${slot.name}`, "data-key": `${key}-remove` }), others), slot.name);
  }

  function callRow(own, at) {
    const isOneOfMany = review.calls.length > 1;
    const intent = review.has_intents && button("button.intent", () => chooseIntent(at), own.intent || "Choose the intent", { title: "Change the intent", "data-key": `intent-${at}` });
    const takes = isOneOfMany && make("label", make("input", { type: "radio", name: id, checked: at === active, onchange: () => (active = at) }), " takes new slots");
    const addUnsaid = () => {
      active = at;
      words.clear();
      offerSlots("A slot that no words say", { start: 0, end: 0 }).input.focus();
    };
    const addCall = () => {
      edit(() => (active = review.calls.push({ intent: "", slots: [] }) - 1));
      chooseIntent();
    };
    const actions = [
      button("button.link", addUnsaid, "Add a slot", { "data-key": `add-${at}` }),
      review.has_lists && review.has_intents && at === review.calls.length - 1 && button("button.link", addCall, "Add a call", { "data-key": "add-call" }),
      isOneOfMany && button("button.link", () => edit(() => review.calls.splice(at, 1)), "Remove this call"),
    ];
    return make("div.call", make("p.facts", intent, takes, actions), make("div.arguments", own.slots.map((slot, n) => slotRow(own, slot, `${at}-${n}`))));
  }

  function show(next) {
    review = next;
    active = Math.min(active, review.calls.length - 1);
    words.show(review, review.calls.flatMap((own) => own.slots));
    fill(listing, review.calls.map(callRow));
  }

  words.element.addEventListener("keydown", (event) => {
    const range = words.range();
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (!range) {
      if (event.key === "i") chooseIntent();
      if (event.key === "i" || onKey(event)) event.preventDefault();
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
    active = 0;
    words.clear();
    fill(choosing);
  }

  return { element: make("div.frames", words.element, choosing, listing), show, reset, focus };
}
