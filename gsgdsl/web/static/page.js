// Everything from the user, the model or the database goes in as a text node, never as markup.
const form = document.querySelector("form");
const main = document.querySelector("main");
let latest = 0;

function make(tag, ...children) {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

function tree(node) {
  const category = make("b", node.category);
  category.title = node.rule;
  const parts = [category, make("q", node.words), make("code", node.form)];
  const score = make("small", node.log_probability.toFixed(2));
  return make("ul", make("li", ...parts, score, ...node.children.map(tree)));
}

function card(parse, rank) {
  const meter = make("meter");
  meter.value = parse.confidence;
  const percent = (100 * parse.confidence).toFixed(1);
  const scores = `confidence ${percent}%, log probability ${parse.log_probability.toFixed(2)}`;
  const section = make("section", make("code", parse.logical_form), make("p", meter, scores));
  if (parse.skipped.length) section.append(make("p", `Skipped: ${parse.skipped.join(", ")}`));
  if (parse.generated) section.append(make("p", "Said back: ", make("q", parse.generated)));
  const details = make("details", make("summary", "Derivation"), tree(parse.derivation));
  details.open = rank === 0;
  section.append(details);
  return section;
}

function table(result) {
  const row = (tag, cells) => make("tr", ...cells.map((cell) => make(tag, String(cell ?? "NULL"))));
  const count = `${result.rows.length} row${result.rows.length === 1 ? "" : "s"}`;
  const caption = result.truncated ? `Only the first ${count}: raise the limit with --max-rows` : count;
  const body = make("tbody");
  for (const cells of result.rows) body.append(row("td", cells));
  return make("table", make("caption", caption), make("thead", row("th", result.columns)), body);
}

function show(result) {
  if (result.error) return [make("p", result.error)];
  if (!result.parses.length) return [make("p", `No parse: ${result.reason}`)];
  const warning = result.exact ? [] : [make("p", "The search was cut short.")];
  return [...(result.rows ? [table(result)] : warning), ...result.parses.map(card)];
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  const mine = ++latest;
  const body = JSON.stringify({ sentence: form.sentence.value, k: Number(form.k.value), explain: true });
  const result = await fetch(form.querySelector("button").value, { method: "POST", body })
    .then((response) => response.json())
    .catch(() => ({ error: "The server did not answer." }));
  if (mine === latest) main.replaceChildren(...show(result));
});
