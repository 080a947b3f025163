// The view that turns a form into sentences.
import { address, remember } from "./address.js";
import { editor } from "./editor.js";
import { busy, capitalised, fill, find, make, notice } from "./elements.js";
import { latestOnly, onModel, project } from "./server.js";

const SENTENCES = 5;
const [view, said, send] = [find("#generate"), make("div", { ariaLive: "polite" }), latestOnly()];
const given = editor({ forSaying: true, onForm: generate });
// Someone on another machine is not shown the intents and slots, and types the form.
const typed = make("textarea", { ariaLabel: "Form", spellcheck: false, rows: 3, onchange: () => generate(typed.value) });
const card = make("section.card");
let form = "";

async function generate(text) {
  form = text;
  if (!view.hidden) remember("generate", { form }, false);
  send.drop();
  fill(said, form && busy("Finding words…"));
  const response = form && (await send("generate", { logical_form: form, k: SENTENCES }));
  if (!response) return;
  if (response.error) return fill(said, notice("error", capitalised(response.error)));
  const item = ({ sentence }) => make("li", make("a.said", { href: address("try", { sentence }), dir: "auto" }, sentence));
  const none = notice("warning", "The model has no words for this form. It needs pairs that have these parts.");
  fill(said, response.sentences.length ? make("ol.card.sayings", response.sentences.map(item)) : none);
}

export function showGenerate(fields) {
  form = fields.form ?? "";
  fill(card, project.files ? given.element : typed);
  if (project.files) given.load({ sentence: "", logical_form: fields.form });
  else generate((typed.value = form));
}

view.append(card, said);
onModel((before) => !view.hidden && (before.model ? generate(form) : showGenerate({ form })));
