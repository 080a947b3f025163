// Talks to the server, and keeps the page in step with the project.
import { button, counted, find, make } from "./elements.js";
import { showLine, showPanels } from "./panels.js";
import { account, results } from "./results.js";

const PAUSE = 400; // milliseconds between looks at the project
const [form, pair, right] = [find("#try"), find("#pair"), find("#right")];
let project = {};
let sentence = null; // the one whose results are shown
let isChosen = false; // whether the right form is the user's, and not just the best parse
const latest = { parse: 0, check: 0 };

function post(route, request) {
  return fetch(route, { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(request) })
    .then((response) => response.json())
    .catch(() => ({ error: "The server did not answer." }));
}

function onPick(node) {
  const rules = project.rules?.[node.category];
  const place = rules?.[node.rule] ?? rules?.[""];
  if (place) showLine(...place);
}

function onChoose(text) {
  [right.value, isChosen] = [text, true];
  find("#account").replaceChildren();
  right.focus();
}

async function parse() {
  const mine = ++latest.parse;
  await known;
  const request = { sentence, k: Number(form.k.value), explain: true };
  const result = await post(project.asks ? "ask" : "parse", request);
  const guesses = result.parses?.length === 0 ? await post("parse", { ...request, min_confidence: 0 }) : {};
  if (mine !== latest.parse) return;
  find("main").replaceChildren(...results(result, guesses.parses ?? [], { onPick, onChoose }));
  if (!isChosen) right.value = (guesses.parses ?? result.parses)?.[0]?.logical_form ?? "";
  pair.hidden = false;
}

async function check() {
  const mine = ++latest.check;
  const given = await post("project/account", { sentence, logical_form: right.value });
  if (mine === latest.check) find("#account").replaceChildren(...account(given, onPick));
}

async function add() {
  const { added, error } = await post("project/pairs", { sentence, logical_form: right.value });
  find("output").replaceChildren(make(error ? "span.error" : "span", error ?? `Added as ${added}`));
}

function tryOut(text, expected = "") {
  form.sentence.value = sentence = text;
  [right.value, isChosen] = [expected, Boolean(expected)];
  latest.check++;
  find("main")[expected ? "before" : "after"](pair);
  for (const stale of ["#account", "output"]) find(stale).replaceChildren();
  parse();
  if (expected) check();
}

function statusOf({ status, model, pairs, seconds, test }) {
  if (status === "training") return "Training…";
  if (status === "failed") return model ? "Errors: the last good model is in use" : "Errors: there is no model yet";
  if (!status) return pairs ? `Trained on ${counted(pairs, "pair")}` : "";
  const score = test ? ` · ${test.correct} of ${test.total} test pairs right` : status === "testing" ? " · testing…" : "";
  return `Trained on ${counted(pairs, "pair")} in ${seconds.toFixed(1)} s${score}`;
}

function showStatus(text, kind) {
  Object.assign(find("#status"), { textContent: text, className: kind ?? "", title: project.trained_on?.join(", ") ?? "" });
}

function show(next) {
  const isRetrained = project.status && next.model !== project.model;
  project = next;
  find("#name").textContent = project.name ?? "";
  document.title = project.name ? `${project.name} · gsgdsl` : "gsgdsl";
  form.querySelector("button").textContent = project.asks ? "Ask" : "Parse";
  find("#examples").replaceChildren(...(project.examples ?? []).map((text) => button("button", () => tryOut(text), text)));
  Object.assign(find("[value=add]"), {
    hidden: !project.status,
    disabled: !project.writable,
    title: project.writable ? "" : "Start the server with --write to allow this",
  });
  showPanels(project, tryOut);
  if (!isRetrained || sentence === null) return;
  parse();
  if (find("#account").hasChildNodes()) check();
}

// A model with no project never changes, so one look is enough.
async function look() {
  let isGone = false;
  try {
    const response = await fetch(`project?known=${project.version}`);
    if (!response.ok) throw new Error(response.statusText);
    const next = await response.json();
    if (next) show(next);
    showStatus(statusOf(project), project.status);
  } catch {
    isGone = true;
    showStatus("The server does not answer", "failed");
  }
  if (project.status || isGone) setTimeout(look, isGone ? 5 * PAUSE : PAUSE);
}

form.onsubmit = (event) => {
  event.preventDefault();
  tryOut(form.sentence.value, form.sentence.value === sentence && isChosen ? right.value : "");
};
pair.onsubmit = (event) => {
  event.preventDefault();
  (event.submitter.value === "add" ? add : check)();
};
right.oninput = () => (isChosen = true);
const known = look();
