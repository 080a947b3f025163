// The view that brings the sentences most worth labelling, one at a time.
import { undo } from "./changes.js";
import { context } from "./context.js";
import { editor, guessIn } from "./editor.js";
import { busy, button, capitalised, counted, fill, find, make, notice, percent } from "./elements.js";
import { contextLine, differing, labelled } from "./sentence.js";
import { latestOnly, onModel, post, project } from "./server.js";

const KEYS = [
  ["Enter", "accept"], ["← →", "select, with Shift for more"], ["a–z", "name the selection's slot"], ["Delete", "unmark it"],
  ["i", "intent"], ["n", "no answer"], ["s", "skip"], ["u", "undo"],
];
const NESTED_KEYS = [["p", "add a part"], ["↑ ↓", "choose the part"]];
const [view, send] = [find("#label"), latestOnly()];
const [heading, source, keys] = [make("p.hint"), make("div"), make("p.keys")];
const right = editor({ action: "Accept", keys: { s: skip, u: undo }, extras: button("button", skip, "Skip"), onSaved, onUndo });
const card = make("section.card", source, right.element);
let batch = { items: [] };
let [current, done] = [null, 0];

function showHeading() {
  const progress = done ? ` You have labelled ${done}.` : "";
  heading.textContent = `${counted(batch.waiting, "sentence")} left in ${batch.files.join(", ")}, the most useful first.${progress}`;
}

function showEmpty() {
  const again = batch.skipped && button("button", () => next({ restart: true }), `Go through the ${batch.skipped} that you skipped`);
  const sources = make("ul",
    make("li", make("code", "unlabelled.txt"), ", with one sentence to a line"),
    make("li", "the pairs that ", make("code", "gsgc teach"), " wrote"),
    make("li", "the log of ", make("code", "gsgc serve --fallback URL --log FILE")));
  fill(view, make("section.card", make("h2", "Nothing is waiting"), make("p", "Put any of these in the project's folder:"), sources, make("p.actions", button("button", () => next(), "Look again"), again)));
}

// A language model's label comes first. The parser's own guess is offered if it is another.
function rivalOf({ logical_form, confidence, differences: [label, own] }) {
  const take = async () => {
    await right.choose(logical_form);
    right.focus();
  };
  const contrast = labelled(["label", differing(label, "del")], ["parser", differing(own, "ins")]);
  return notice("warning", `The parser reads this otherwise, and is ${percent(confidence)} sure. `, button("button.link", take, "Use its form"), contrast);
}

function sourceOf(item, reading) {
  const best = reading.parses?.[0] ?? reading.guesses?.[0];
  const whose = item.logical_form ? "labelled by a language model" : best ? `the parser's guess, ${percent(best.confidence)} sure` : "the parser has no guess";
  return [make("p.facts", make("span", item.where), make("span", whose)), contextLine(item.context), item.rival && rivalOf(item.rival), make("p.sentence.plain", { dir: "auto" }, item.sentence)];
}

async function show(item) {
  current = null;
  card.inert = true;
  const request = { sentence: item.sentence, context: { now: context().now, ...item.context } };
  const reading = item.logical_form ? {} : await send("project/reading", request);
  if (!reading) return;
  await right.load({ ...request, ...(item.logical_form ? { logical_form: item.logical_form } : guessIn(reading)), item });
  current = item;
  fill(source, sourceOf(item, reading));
  const hasFrames = !card.querySelector(".frames").hidden;
  fill(keys, (hasFrames ? [...KEYS, ...(right.hasParts() ? NESTED_KEYS : [])] : [["Ctrl+Enter", "accept"]]).map(([key, use]) => make("span", make("kbd", key), ` ${use}`)));
  showHeading();
  if (!card.isConnected) fill(view, heading, card, keys);
  card.inert = false;
  if (!view.hidden) right.focus();
}

async function next(request = {}) {
  current = null;
  if (!batch.items.length) {
    fill(view, busy(project.model ? "Choosing the sentences most worth labelling…" : "Waiting for a model…"));
    const response = project.model && (await send("project/queue", request));
    if (!response) return;
    if (response.error) return fill(view, notice("error", capitalised(response.error)));
    batch = response;
  }
  if (batch.items.length) show(batch.items.shift());
  else showEmpty();
}

async function skip() {
  if (!current) return;
  const { sentence } = current;
  current = null;
  await post("project/queue", { skip: sentence });
  batch.waiting--;
  next();
}

function onSaved() {
  [done, batch.waiting] = [done + 1, batch.waiting - 1];
  next();
}

function onUndo({ item }) {
  [done, batch.waiting] = [done - 1, batch.waiting + 1];
  if (current) batch.items.unshift(current);
  show(item);
}

export function showQueue() {
  if (current) right.focus();
  else next();
}

onModel(() => !view.hidden && !card.isConnected && next());
