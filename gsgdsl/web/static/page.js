// Shows the view that the address names, and the state of the project.
import { here } from "./address.js";
import { showDialogue } from "./dialogue.js";
import { counted, find, percent } from "./elements.js";
import { showGenerate } from "./generate.js";
import "./grammar.js";
import { showPairs } from "./pairs.js";
import { showQueue } from "./queue.js";
import { showScores } from "./scores.js";
import { onProject, project, watch } from "./server.js";
import { showTry } from "./try.js";

const VIEWS = { try: showTry, label: showQueue, pairs: showPairs, score: showScores, dialogue: showDialogue, generate: showGenerate };
const links = [...document.querySelectorAll("nav a")];

function showView() {
  const { view, fields } = here();
  const linkOf = (name) => links.find((link) => link.hash.split("?")[0] === `#${name}`);
  const name = linkOf(view)?.hidden === false ? view : "try";
  for (const own of Object.keys(VIEWS)) {
    find(`#${own}`).hidden = own !== name;
    linkOf(own).ariaCurrent = own === name ? "page" : null;
  }
  VIEWS[name](fields);
}

// Its text, and its colour.
function statusOf({ silence, status, model, pairs, taught, underivable, test, test_file, history }) {
  if (silence) return [silence, "failed"];
  if (status === "training") return ["Training…", "working"];
  if (status === "failed") return [model ? "Errors: the last good model is in use" : "Errors: there is no model yet", "failed"];
  const trained = pairs ? `Trained on ${counted(pairs, "pair")}${taught ? ` (${taught} model-labelled)` : ""}` : status ? "No pairs yet: label some to begin" : "Ready";
  if (status === "testing") return [`${trained} · testing…`, "working"];
  if (test_file && !test) return [`${trained} · no score: ${test_file} has errors`, "flawed"];
  const { fixed, broken } = history?.[0] ?? {};
  const turned = fixed?.count || broken?.count ? ` (${fixed.count} fixed, ${broken.count} broken)` : "";
  const score = test?.total ? ` · ${percent(test.right / test.total)} of ${test.total} right${turned}` : "";
  return underivable ? [`${trained}, ${underivable} not learned${score}`, "flawed"] : [trained + score, "ready"];
}

onProject(() => {
  const [textContent, className] = statusOf(project);
  const title = project.trained_on ? `${project.trained_on.join(", ")}, in ${project.seconds.toFixed(1)} s` : "";
  Object.assign(find("#status"), { textContent, className, title });
  find("#name").textContent = project.name ?? "";
  document.title = project.name ? `${project.name} · gsgdsl` : "gsgdsl";
  for (const link of document.querySelectorAll(".of-project")) link.hidden = !project.status;
});
await watch();
addEventListener("hashchange", showView);
showView();
