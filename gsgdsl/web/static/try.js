// The view that parses a sentence, and takes its right form.
import { remember } from "./address.js";
import { answer, rowsOf } from "./answer.js";
import { context, contextFields, onContext, setContext, showContextAfter } from "./context.js";
import { editor, guessIn } from "./editor.js";
import { busy, button, fill, find, make } from "./elements.js";
import { latestOnly, onModel, onProject, project } from "./server.js";

const RIVALS = 3;
const [view, form, shown, correct] = ["#try", "#try form", "#answer", "#correct"].map(find);
const [send, right] = [latestOnly(), editor()];
let asked = null; // the request whose answer is shown
let proposedFor = null; // the one whose guess the editor was given

async function choose(parse) {
  correct.open = true;
  await right.choose(parse.logical_form);
  right.focus();
  correct.scrollIntoView({ block: "nearest" });
}

// After training, the same request is made again, and what is open stays open.
async function parse(isAgain = false) {
  const request = asked;
  if (!isAgain) fill(shown, busy("Parsing…"));
  shown.classList.toggle("stale", request.sentence !== form.sentence.value);
  const reading = await send("project/reading", { ...request, k: RIVALS });
  if (!reading) return;
  const mayCorrect = Boolean(project.files) && !reading.error;
  const rows = project.asks && reading.parses?.length && make("div", busy("Running the query…"));
  const opened = [...shown.querySelectorAll("[open] > summary")].map((summary) => summary.textContent);
  fill(shown, rows, answer(reading, { onChoose: mayCorrect && choose, mayTeach: project.writable }));
  for (const summary of shown.querySelectorAll("summary")) summary.parentNode.open ||= opened.includes(summary.textContent);
  if (mayCorrect && (request !== proposedFor || correct.hidden) && request.sentence === form.sentence.value) {
    proposedFor = request;
    right.propose({ ...request, ...guessIn(reading) });
    correct.hidden = false;
    correct.open ||= project.writable && !reading.parses.length;
  }
  const result = rows && (await send("ask", request));
  if (result) fill(rows, rowsOf(result));
}

function ask(sentence, isStep = true) {
  form.sentence.value = sentence;
  remember("try", sentence ? { sentence, ...contextFields() } : {}, isStep);
  find("#try .examples").hidden = Boolean(sentence.trim());
  asked = sentence.trim() ? { sentence, context: context() } : null;
  if (!correct.hidden) right.setSentence(sentence, asked?.context);
  if (asked) return parse();
  send.drop();
  fill(shown);
  correct.hidden = true;
}

export function showTry(fields) {
  showContextAfter(form);
  const isSame = asked && JSON.stringify([fields.sentence, fields.now ?? "", fields.names ?? ""]) === JSON.stringify([asked.sentence, ...Object.values(contextFields())]);
  if (fields.sentence) setContext(fields);
  if (!isSame) ask(fields.sentence ?? "", false);
  if (!fields.sentence) form.sentence.focus();
}

correct.append(right.element);
form.onsubmit = (event) => {
  event.preventDefault();
  ask(form.sentence.value);
};
form.sentence.oninput = () => {
  shown.classList.toggle("stale", form.sentence.value !== asked?.sentence);
  if (!correct.hidden) right.setSentence(form.sentence.value, context());
};
onContext(() => !view.hidden && asked && ask(form.sentence.value));
onModel(() => asked && parse(true));
onProject((before) => {
  form.querySelector("button").textContent = project.asks ? "Ask" : "Parse";
  if (String(before.examples) === String(project.examples)) return;
  fill(find("#try .examples"), project.examples?.map((text) => button("button", () => ask(text), { dir: "auto" }, text)));
});
