// Shows what the model made of a sentence: its answer and rivals, or why it has none.
import { address } from "./address.js";
import { button, capitalised, counted, folded, make, notice, percent } from "./elements.js";
import { MARKS, coloured, differing, isSaid, labelled, markedSentence } from "./sentence.js";
import { tree } from "./tree.js";

// What each mark means, under the words that have it.
function legend({ tree: drawn, assumed = [] }) {
  const words = drawn?.words ?? [];
  const rows = Object.entries(MARKS).map(([mark, meaning]) => {
    const own = words.filter((word) => word.mark === mark).map(({ text, read_as }) => (read_as ? `${text} → ${read_as}` : text));
    return own.length && make("li", make(`bdi.word.${mark}`, own.join(", ")), " ", make("b", mark), `: ${meaning}`);
  });
  const unsaid = assumed.length && make("li", make("code", assumed.join(", ")), " ", make("b", "assumed"), ": no known word says it");
  return (unsaid || rows.some(Boolean)) && make("ul.legend", rows, unsaid);
}

function sentenceOf(reading, parse) {
  const marked = parse.tree?.words ?? [];
  const isWhole = marked.length === reading.words.length && marked.every((word, at) => word.text === reading.words[at].text);
  const slots = parse.slots ?? [];
  const unsaid = slots.filter((slot) => !isSaid(slot)).map(({ name, value }) => coloured(make("span.tag.unsaid", `${name} = ${value}`), name));
  return [markedSentence({ ...reading, words: isWhole ? marked : reading.words }, slots), unsaid.length && make("p.chips", unsaid)];
}

function sureness({ confidence }, kind = "sure") {
  return make("span.sureness", make("meter", { value: confidence, low: 0.5, high: 0.9, optimum: 1, ariaHidden: true }), `${percent(confidence)} ${kind}`);
}

const paraphrase = (parse) => parse.paraphrase && make("p.paraphrase", "Read as: ", make("q", parse.paraphrase));

const chooser = (parse, onChoose) => onChoose && button("button.link", () => onChoose(parse), "Use this form");

function body(reading, parse, { isBrief, isTurn }) {
  const form = make("pre.form", parse.indented);
  const treeOf = parse.tree?.derivation && folded("Tree", () => tree(parse.tree), !parse.slots && !isBrief);
  const more = isTurn && parse.slots ? folded("Form and tree", () => [form, treeOf]) : [form, treeOf];
  return [sentenceOf(reading, parse), paraphrase(parse), legend(parse), more];
}

function rival(reading, parse, options) {
  const [best, own] = parse.differences;
  const contrast = labelled(["this has", differing(own, "ins")], ["instead of", differing(best, "del")]);
  const whole = folded("In full", () => body(reading, parse, { isBrief: true }));
  return make("div.rival", make("p.facts", sureness(parse, "likely"), chooser(parse, options.onChoose)), paraphrase(parse), contrast, whole);
}

function card(reading, [best, ...others], options) {
  const intents = best.intents.map((intent) => make("span.intent", intent));
  const saying = !options.isBrief && make("a", { href: address("generate", { form: best.logical_form }) }, "Say it in other words");
  const rivals = others.length && folded(counted(others.length, "other reading"), () => others.map((parse) => rival(reading, parse, options)));
  return [make("p.facts", intents, sureness(best), saying), body(reading, best, options), rivals];
}

// Why there is no answer, and what to do about it.
function refusal({ reason, incomplete, guesses, least }, { mayTeach, isTurn }) {
  const why = `${capitalised(reason)}.`;
  if (incomplete) return notice("warning", make("b", "Not complete. "), why, make("small", isTurn ? "Say what is missing in the next turn." : "A program would ask for what is missing. Try that under Dialogue."));
  const bar = guesses.length && guesses[0].confidence < least ? ` Its best guess is ${percent(guesses[0].confidence)} sure, and it answers from ${percent(least)}.` : "";
  const next = `If it should be answered, ${mayTeach ? "give the right form below and add the pair" : "add pairs like it to the data and train again"}. If not, all is well.`;
  return notice("warning", make("b", "No answer. "), why, bar, make("small", next));
}

// `onChoose` takes a rival that the user prefers.
export function answer(reading, options) {
  if (reading.error) return notice("error", capitalised(reading.error));
  const { parses, guesses } = reading;
  if (parses.length) {
    const isCut = !reading.exact && !reading.best_of;
    const cut = isCut && notice("warning", "The search was cut short, so there may be a better parse.");
    const other = reading.alternative && notice("warning", "Or did you mean ", make("q", reading.alternative.paraphrase), " ", chooser(reading.alternative, options.onChoose));
    return [cut, other, make("section.card.answer", card(reading, parses, options))];
  }
  const title = reading.incomplete ? "What it has so far" : "Its guess, which is not given as an answer";
  const guessed = guesses.length && folded(title, () => card(reading, guesses, { ...options, isBrief: true }), Boolean(reading.incomplete));
  return [refusal(reading, options), guessed && make("section.card.guess", guessed)];
}

export function rowsOf(result) {
  if (result.error) return notice("error", make("b", "No rows. "), capitalised(result.error));
  const text = (cell) => (cell && typeof cell === "object" ? JSON.stringify(cell) : String(cell ?? "NULL"));
  const row = (tag, cells) => make("tr", cells.map((cell) => make(tag, text(cell))));
  const count = counted(result.rows.length, "row");
  const caption = result.truncated ? `Only the first ${count}: raise the limit with --max-rows` : count;
  const table = make("table", make("caption", caption), make("thead", row("th", result.columns)), make("tbody", result.rows.map((cells) => row("td", cells))));
  return make("div.card.result", { tabIndex: 0 }, table);
}
