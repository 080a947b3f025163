// Shows the parses of a sentence, and the rows of its answer.
import { button, counted, make, plainReason } from "./elements.js";
import { tree } from "./tree.js";

function doubts(parse) {
  const read = ([typed, meant]) => `${typed} → ${meant}`;
  const kinds = { ...parse, corrected: parse.corrected.map(read), borrowed: parse.borrowed.map(read) };
  return ["corrected", "borrowed", "assumed", "ignored", "skipped"]
    .filter((kind) => kinds[kind].length)
    .map((kind) => make(`span.doubt.${kind}`, `${kind} ${kinds[kind].join(", ")}`));
}

function card(parse, rank, { onPick, onChoose }) {
  const meter = Object.assign(make("meter"), { value: parse.confidence, low: 0.5, high: 0.9, optimum: 1 });
  const sure = make("span", meter, `confidence ${(100 * parse.confidence).toFixed(1)}%`);
  const score = make("span", `log probability ${parse.log_probability.toFixed(2)}`);
  const details = make("details", make("summary", "Derivation"));
  if (parse.generated) details.append(make("p.facts", make("span", "Said back: ", make("q", parse.generated))));
  if (parse.derivation) details.append(tree(parse, onPick));
  details.open = rank === 0;
  const choose = button("button.quiet", () => onChoose(parse.logical_form), "Use this form");
  const facts = make("p.facts", sure, score, ...doubts(parse), choose);
  const english = parse.paraphrase ? [make("p.paraphrase", parse.paraphrase)] : [];
  return make("section", ...english, make("code.form", parse.logical_form), facts, details);
}

function table(result) {
  const text = (cell) => (cell && typeof cell === "object" ? JSON.stringify(cell) : String(cell ?? "NULL"));
  const row = (tag, cells) => make("tr", ...cells.map((cell) => make(tag, text(cell))));
  const count = counted(result.rows.length, "row");
  const caption = result.truncated ? `Only the first ${count}: raise the limit with --max-rows` : count;
  const body = make("tbody");
  for (const cells of result.rows) body.append(row("td", cells));
  return make("table", make("caption", caption), make("thead", row("th", result.columns)), body);
}

// `guesses` are the parses that the model was too unsure of to give.
export function results(result, guesses, actions) {
  const cards = (parses) => parses.map((parse, rank) => card(parse, rank, actions));
  if (result.error) return [make("p.notice.error", result.error)];
  if (!result.parses.length) {
    const more = guesses.length ? ". These are its best guesses." : "";
    return [make("p.notice", `No parse: ${plainReason(result.reason)}${more}`), ...cards(guesses)];
  }
  const isCut = !result.exact && !result.best_of;
  const warning = isCut ? [make("p.notice", "The search was cut short, so there may be a better parse.")] : [];
  const other = result.alternative ? [make("p.notice", `Or did you mean: ${result.alternative.paraphrase}`)] : [];
  return [...(result.rows ? [table(result)] : warning), ...other, ...cards(result.parses)];
}

export function account(given, onPick) {
  if (given.error) return [make("p.notice.error", given.error)];
  const score = given.derivation && make("p.facts", `log probability ${given.log_probability?.toFixed(2)}`);
  return [given.problem && make("p.notice", given.problem), score, given.derivation && tree(given, onPick)].filter(Boolean);
}
