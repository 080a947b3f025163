// Shows the grammar beside the page, and lists the project's errors and warnings.
import { READ_ONLY, change } from "./changes.js";
import { button, counted, fill, find, make, notice } from "./elements.js";
import { onProject, project } from "./server.js";

const TOKEN = /(?<comment>#.*)|(?<string>"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')|(?<variable>\$\w+)|(?<keyword>^[a-z]+\b|->|\b(?:for|if|where|given|copies)\b|\be\.g\.)|(?<category>\b\p{Lu}\w*)|\w+|\s+|./gu;
const WIDE = matchMedia("(min-width: 68rem)");
const [pane, opener, chooser, listing] = ["#source", "#show-grammar", "#source select", "#grammar"].map(find);
const hasFile = (name) => project.files?.some((file) => file.name === name);
const hasChanged = (before, key) => JSON.stringify(before[key]) !== JSON.stringify(project[key]);

function coloured(line) {
  return [...line.matchAll(TOKEN)].map(({ 0: text, groups }) => {
    const kind = Object.keys(groups).find((name) => groups[name]);
    return kind ? make(`span.${kind}`, text) : text;
  });
}

function showFile() {
  const lines = project.files?.find((file) => file.name === chooser.value)?.text.trimEnd().split("\n") ?? [];
  fill(listing, lines.map((line) => make("li", coloured(line))));
  for (const { file, line, severity } of project.problems ?? []) {
    if (file === chooser.value) listing.children[line - 1]?.classList.add(severity);
  }
}

function setOpen(isOpen) {
  pane.hidden = !isOpen;
  opener.ariaExpanded = isOpen;
  if (isOpen) showFile();
  if (!WIDE.matches || !isOpen) (isOpen ? listing : opener).focus();
}

// The file and the line of a node's rule.
export function placeOf(node) {
  const rules = project.rules?.[node.category];
  return rules?.[node.rule] ?? rules?.[""];
}

// On a narrow screen the grammar covers the page.
export function showLine(file, line, { onlyBeside } = {}) {
  if (!hasFile(file) || (onlyBeside && !WIDE.matches)) return;
  chooser.value = file;
  setOpen(true);
  const row = listing.children[line - 1];
  row?.classList.add("current");
  if (row) listing.scrollTop = row.offsetTop - listing.clientHeight / 3;
}

function problem({ file, line, severity, message, hint }) {
  const where = [file, line].filter(Boolean).join(":");
  const place = hasFile(file) ? button("button.link", () => showLine(file, line), where) : make("b", where);
  return notice(severity, where && place, ` ${message}`, hint && make("small", hint));
}

function offerOfRules() {
  const grow = (event) => event.detail < 2 && change("rules", {}, ({ grown }) => `Added rules to ${grown}, and kept your edits.`);
  const action = project.writable ? button("button.link", grow, "Add rules for them") : READ_ONLY;
  return notice("warning", `The grammar has no rules for ${counted(project.underivable, "pair")}. `, action);
}

function showProblems() {
  const of = (severity) => (project.problems ?? []).filter((one) => one.severity === severity).map(problem);
  const warnings = of("warning");
  const offer = project.underivable && project.origin === "grown" && offerOfRules();
  const open = find("#problems details")?.open ?? false;
  fill(find("#problems"), of("error"), warnings.length && make("details", { open }, make("summary", counted(warnings.length, "warning")), offer, warnings));
}

onProject((before) => {
  if (!["files", "problems"].some((key) => hasChanged(before, key))) return;
  const chosen = chooser.value;
  fill(chooser, (project.files ?? []).map(({ name }) => new Option(name.replace("@/", "shipped: "), name, false, name === chosen)));
  opener.hidden = !project.files;
  if (!pane.hidden) showFile();
  showProblems();
});
chooser.onchange = () => {
  showFile();
  listing.scrollTop = 0;
};
opener.onclick = () => setOpen(pane.hidden);
find("#source button").onclick = () => setOpen(false);
pane.addEventListener("keydown", (event) => event.key === "Escape" && setOpen(false));
