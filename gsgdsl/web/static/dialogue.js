// The view that holds a dialogue: each turn gets the form so far.
import { answer, rowsOf } from "./answer.js";
import { context, showContextAfter } from "./context.js";
import { editor, guessIn } from "./editor.js";
import { busy, button, fill, find, make } from "./elements.js";
import { post, project } from "./server.js";

const [form, list] = [find("#dialogue form"), find("#dialogue .turns")];
const right = editor({ onSaved: ({ turn }, saved) => (turn.form = saved === "null" ? undefined : saved) });
let turns = []; // each with the `form` that it left, once it is `answered`

async function correct(turn, request, reading, element) {
  await right.load({ ...request, ...guessIn(reading), turn });
  element.append(right.element);
  right.focus();
}

async function say(turn, before, sentence, prompt) {
  const reply = make("div", busy("Parsing…"));
  const element = make("div.turn", prompt && make("p.bubble.program", { dir: "auto" }, prompt), make("p.bubble", { dir: "auto" }, sentence), reply);
  list.append(element);
  await before.at(-1)?.answered;
  const request = { sentence, context: { ...context(), prompt, previous: before.findLast((own) => own.form)?.form } };
  const reading = await post("project/reading", request);
  turn.form = (reading.parses?.[0] ?? reading.incomplete)?.logical_form;
  const mend = project.writable && !reading.error && button("button.link", () => correct(turn, request, reading, reply), "Correct this turn");
  const rows = project.asks && reading.parses?.length && rowsOf(await post("ask", request));
  fill(reply, rows, answer(reading, { isBrief: true, isTurn: true, mayTeach: project.writable }), mend);
  form.scrollIntoView({ block: "nearest" });
}

export function showDialogue() {
  showContextAfter(form);
  form.turn.focus();
}

right.element.classList.add("card");
form.onsubmit = (event) => {
  event.preventDefault();
  const turn = {};
  turn.answered = say(turn, turns, form.turn.value, form.prompt.value.trim());
  turns = [...turns, turn];
  form.turn.value = form.prompt.value = "";
  form.turn.focus();
};
form.onreset = () => {
  turns = [];
  fill(list);
  form.turn.focus();
};
