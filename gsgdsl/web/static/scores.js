// The view of how well the model does: in all, after each change, by label, and at each threshold.
import { address } from "./address.js";
import { READ_ONLY, change } from "./changes.js";
import { busy, button, capitalised, counted, fill, find, folded, make, percent } from "./elements.js";
import { contextLine, differing, labelled } from "./sentence.js";
import { onProject, project } from "./server.js";

const [FEW_ROWS, PAGE] = [8, 30];
const view = find("#score");
const errorList = make("section.card");
let threshold = null; // the model's own, until the user moves it
let filter = null; // the intent or the slot whose errors are listed
let drawnFor;

const linkTo = (sentence, context) => make("a.said", { href: address("try", { sentence, now: context?.now?.slice(0, 16) }), dir: "auto" }, sentence);

function bar(...parts) {
  return make("div.stack", { ariaHidden: true }, parts.map(([kind, count]) => Object.assign(make(`span.${kind}`), { style: `flex: ${count}` })));
}

function step({ right, total, files, more_pairs, fixed, broken }) {
  const pairs = more_pairs && `${more_pairs > 0 ? "+" : "−"}${counted(Math.abs(more_pairs), "pair")}`;
  const what = files ? [pairs, files.join(", ")].filter(Boolean).join(" · ") || "no file changed" : "at the start";
  const title = [make("b", percent(right / (total || 1))), make("span", what), fixed && [make("ins", `${fixed.count} fixed`), make("del", `${broken.count} broken`)]];
  const list = (name, { sentences }) => sentences.length && [make("h3", name), make("ul", sentences.map((own) => make("li", linkTo(own))))];
  const row = make("span.facts", title);
  return fixed?.count || broken?.count ? folded(row, () => [list("Fixed", fixed), list("Broken", broken)]) : make("p.unchanged", row);
}

function thresholds({ answers, total, answered, correct }) {
  const [figures, slider] = [make("div", { ariaLive: "polite" }), make("input", { type: "range", min: 0, max: 1, step: 0.01, ariaLabel: "Threshold", "data-key": "threshold" })];

  function show() {
    const given = answers.filter(([confidence]) => confidence >= slider.valueAsNumber);
    const right = given.filter(([, isRight]) => isRight).length;
    const ofThose = given.length ? [", and ", make("b", percent(right / given.length)), ` of those are right (${right}).`] : ".";
    fill(
      figures,
      bar(["right", right], ["wrong", given.length - right], ["declined", total - given.length]),
      make("p", "With ", make("code", `--min-confidence ${slider.value}`), ", ", make("b", percent(given.length / total)), ` are answered (${given.length})`, ofThose),
    );
  }

  slider.value = threshold ?? project.least;
  slider.oninput = () => {
    threshold = slider.value;
    show();
  };
  show();
  const own = make("p.hint", `At its own threshold of ${project.least.toFixed(2)}, the model answers ${answered}, and ${correct} are right.`);
  return make("section.card", make("h2", "Threshold"), slider, figures, own);
}

// Those that cost the most come first.
function table(kind, title, all) {
  const rows = all.toSorted((a, b) => b.total - b.right + b.extra - (a.total - a.right + a.extra));
  const row = ({ name, total, right, extra, pairs }) => {
    const choose = () => showErrors({ kind, name }, true);
    const share = total ? [bar(["right", right], ["wrong", total - right]), `${percent(right / total)} of ${total}`] : "none";
    return make("tr", make("th", { scope: "row" }, button("button.link", choose, name)), make("td.share", share), kind === "slot" && make("td", String(extra)), make("td", String(pairs)));
  };
  const head = make("tr", [title, "Right", kind === "slot" && "Given wrongly", "Trained on"].map((name) => name && make("th", name)));
  const body = make("tbody", rows.slice(0, FEW_ROWS).map(row));
  const showAll = (event) => {
    fill(body, rows.map(row));
    event.target.remove();
    body.rows[FEW_ROWS].querySelector("button").focus();
  };
  return rows.length && make("section.card", make("table.labels-table", make("thead", head), body), rows.length > FEW_ROWS && button("button.link", showAll, `Show all ${rows.length}`));
}

function mistake(one) {
  const given = one.given ? differing(one.given, "del") : make("span", `No answer. ${capitalised(one.reason)}.`);
  const place = make("span.facts", make("span", one.kind), make("a", { href: address("pairs", { group: "test", search: one.sentence }) }, `line ${one.line}`));
  const right = one.kind === "should get no answer" ? make("span", "no answer") : differing(one.expected, "ins");
  return make("div.pair.mistake", make("div.heading", linkTo(one.sentence, one.context), place), contextLine(one.context), labelled(["right", right], ["given", given]));
}

function showErrors(chosen, isAsked = false, most = PAGE) {
  filter = chosen;
  const { errors, total, right } = project.test;
  const own = errors.filter((one) => !filter || (filter.kind === "slot" ? one.slots.includes(filter.name) : one.intent === filter.name));
  const all = filter && button("button.link", () => showErrors(null, true), "Show all errors");
  const cut = errors.length < total - right && make("p.hint", `Only the first ${counted(errors.length, "error")} are listed.`);
  const more = own.length > most && button("button", () => showErrors(filter, false, most + 2 * PAGE), "Show more", { "data-key": "more" });
  const title = make("h2", { tabIndex: -1 }, counted(own.length, "error"), filter && ` with ${filter.name} `, all);
  fill(errorList, title, cut, own.slice(0, most).map(mistake), more);
  if (isAsked) title.focus();
}

function withoutTest() {
  const { right, total } = project.held_out;
  const estimate = total && make("p", make("b.figure", percent(right / total)), ` of ${counted(total, "pair")} were right when training held them out.`);
  const setAside = (event) => event.detail < 2 && change("set-aside", {}, ({ moved, file }) => `Moved ${counted(moved, "pair")} to ${file}.`);
  const action = project.writable ? button("button.primary", setAside, "Set every fifth pair aside") : make("small", READ_ONLY);
  return make("section.card", estimate, make("p", "To see what each change fixes and breaks, the project needs pairs that are not trained on. Put them in test.tsv, or:"), make("p.actions", action));
}

export function showScores() {
  const { test, history, status } = project;
  const state = JSON.stringify([history?.[0]?.model, test ? "" : status]);
  view.classList.toggle("stale", Boolean(test) && ["training", "testing"].includes(status));
  if (view.hidden || state === drawnFor) return;
  drawnFor = state;
  if (!test && ["training", "testing"].includes(status)) return fill(view, busy("Training and testing…"));
  if (!test) return fill(view, project.model && !project.test_file ? withoutTest() : make("p", "There is no score until the errors above are mended."));
  const seen = test.seen ? ` Not counted: ${counted(test.seen, "sentence")} that training has.` : "";
  if (!test.total) return fill(view, make("p", `${test.file} has no sentence to score.${seen}`));
  const headline = make("p", make("b.figure", percent(test.right / test.total)), ` The best guess is right for ${test.right} of ${test.total} in ${test.file}.${seen}`);
  const [latest, earlier] = [history.slice(0, 3), history.slice(3)];
  const changes = history.length > 1 ? [latest.map(step), earlier.length && folded("Earlier changes", () => earlier.map(step))] : make("p.hint", "After each change, what it fixed and broke is listed here.");
  showErrors(filter);
  fill(view, make("div.columns", make("section.card.history", headline, changes), thresholds(test)), make("div.columns", table("intent", "Intent", test.intents), table("slot", "Slot", test.slots)), errorList);
}

onProject(() => project.status && showScores());
