// The view that searches, edits and deletes the project's pairs.
import { address, remember } from "./address.js";
import { READ_ONLY, change, onChange } from "./changes.js";
import { editor } from "./editor.js";
import { busy, button, capitalised, fill, find, make, notice } from "./elements.js";
import { contextLine } from "./sentence.js";
import { latestOnly, onProject, project } from "./server.js";

const PAGE = 50;
const GROUPS = {
  real: ["Training", "The newest come first."],
  taught: ["Model-labelled", "A language model wrote these. One that you save becomes a real pair."],
  test: ["Test", "The model is scored on these, and never trained on them."],
  contradicted: ["Contradictions", "Each of these labels the same words in another way than some other pair."],
  disbelieved: ["Disbelieved", "The model would label these otherwise. Each is either wrong, or needs more pairs like it."],
};
const [view, search, groups, hint, rows] = ["", " input", " .chips", " .hint", " .rows"].map((part) => find(`#pairs${part}`));
const send = latestOnly();
const right = editor({ action: "Save", extras: button("button", close, "Cancel"), onSaved: close, onUndo: () => {} });
const sentence = make("input", { dir: "auto", ariaLabel: "The pair's sentence", autocomplete: "off" });
const editing = make("div.card.editing", make("div.bar", sentence), right.element);
let [group, most, edited] = ["real", PAGE, null];

async function close() {
  const { where } = edited ?? {};
  edited = null;
  await load();
  (rows.querySelector(`[data-key="${CSS.escape(`edit ${where}`)}"]`) ?? search).focus({ preventScroll: true });
}

async function open(pair, row) {
  if (edited) editing.replaceWith(rowOf(edited));
  [edited, sentence.value] = [pair, pair.sentence];
  await right.load({ ...pair, old: pair });
  row.replaceWith(editing);
  right.focus();
}

function rowOf(pair) {
  const remove = () => change("delete", { old: pair }, ({ deleted }) => `Deleted ${deleted}.`);
  const actions = project.writable && [
    button("button.link", () => open(pair, row), "Edit", { "data-key": `edit ${pair.where}` }),
    button("button.link", (event) => event.detail < 2 && remove(), "Delete", { "data-key": `delete ${pair.where}` }),
  ];
  const { why, given } = (group === "disbelieved" && pair.disbelieved) || {};
  const doubts = [pair.contradicted && notice("warning", pair.contradicted), why && make("p.hint", why, " ", given && make("code", given))];
  const link = make("a.said", { href: address("try", { sentence: pair.sentence }), dir: "auto" }, pair.sentence);
  const row = make("div.pair", make("div.heading", link, make("span.facts", make("span", pair.where), actions)), contextLine(pair.context), make("code", pair.logical_form === "null" ? "should get no answer" : pair.logical_form), doubts);
  return row;
}

function showGroups(counts) {
  const chip = ([name, [title]]) => {
    const choose = () => showPairs({ group: name, search: search.value }, true);
    const isEmpty = !counts[name] && name !== group && ["taught", "test"].includes(name);
    return !isEmpty && button("button", choose, title, make("span.count", String(counts[name] ?? 0)), { ariaPressed: name === group, "data-key": name });
  };
  fill(groups, Object.entries(GROUPS).map(chip));
  hint.textContent = `${GROUPS[group][1]} ${project.writable ? "" : READ_ONLY}`;
}

// The list stays as it is while a pair is open.
async function load() {
  if (view.hidden || edited) return;
  if (!project.model) return fill(rows, busy("Waiting for a model…"));
  const found = await send("project/browse", { query: search.value, view: group, most });
  if (!found || edited) return;
  if (found.error) return fill(rows, notice("error", capitalised(found.error)));
  const showMore = () => {
    most += 2 * PAGE;
    load();
  };
  const more = found.rows.length < found.counts[group] && button("button", showMore, "Show more", { "data-key": "more" });
  const hadFocus = rows.contains(document.activeElement);
  showGroups(found.counts);
  fill(rows, found.rows.length ? found.rows.map(rowOf) : make("p", search.value ? "No pair has those words." : "There are none."), more);
  if (hadFocus && !rows.contains(document.activeElement)) rows.focus({ preventScroll: true });
}

export function showPairs(fields, isStep = false) {
  [group, most, edited] = [fields.group in GROUPS ? fields.group : "real", PAGE, null];
  if (search.value !== (fields.search ?? "")) search.value = fields.search ?? "";
  remember("pairs", { group, search: search.value }, isStep);
  load();
}

search.oninput = () => showPairs({ group, search: search.value });
sentence.oninput = () => right.setSentence(sentence.value, edited.context);
editing.addEventListener("keydown", (event) => event.key === "Escape" && close());
onChange(load);
onProject((before) => (project.model !== before.model || project.status !== before.status) && project.status !== "training" && load());
