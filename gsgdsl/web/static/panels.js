// Shows what is known of the project: its grammar, its problems, and its errors on the test file.
import { button, counted, find, make, plainReason } from "./elements.js";

const TOKEN = /(?<comment>#.*)|(?<string>"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')|(?<variable>\$\w+)|(?<keyword>^[a-z]+\b|->|\b(?:for|if|where|given|copies)\b|\be\.g\.)|(?<category>\b\p{Lu}\w*)|\w+|\s+|./gu;
const [chooser, listing] = [find("aside select"), find("#grammar")];
let files = [];
let faults = [];

function coloured(line) {
  return [...line.matchAll(TOKEN)].map(({ 0: text, groups }) => {
    const kind = Object.keys(groups).find((name) => groups[name]);
    return kind ? make(`span.${kind}`, text) : text;
  });
}

function showFile() {
  const lines = files.find((file) => file.name === chooser.value)?.text.trimEnd().split("\n") ?? [];
  listing.replaceChildren(...lines.map((line) => make("li", ...coloured(line))));
  for (const { file, line, severity } of faults) {
    if (file === chooser.value) listing.children[line - 1]?.classList.add(severity);
  }
}

function showTab(name) {
  for (const tab of document.querySelectorAll("[role=tab]")) {
    const panel = tab.getAttribute("aria-controls");
    tab.setAttribute("aria-selected", panel === name);
    find(`#${panel}`).hidden = panel !== name;
  }
  chooser.hidden = name !== "grammar";
}

export function showLine(file, line) {
  if (!files.some((own) => own.name === file)) return;
  showTab("grammar");
  chooser.value = file;
  showFile();
  const row = listing.children[line - 1];
  row?.classList.add("current");
  if (row) listing.scrollTop = row.offsetTop - listing.clientHeight / 3;
}

function problem({ file, line, severity, message, hint }) {
  const where = [file, line].filter(Boolean).join(":");
  const isShown = files.some((own) => own.name === file);
  const place = isShown ? button("button.link", () => showLine(file, line), where) : make("b", where);
  return make(`p.notice.${severity}`, where && place, ` ${message}`, hint && make("small", hint));
}

function showProblems() {
  const of = (severity) => faults.filter((one) => one.severity === severity).map(problem);
  const warnings = of("warning");
  const folded = make("details", make("summary", counted(warnings.length, "warning")), ...warnings);
  folded.open = find("#problems details")?.open ?? false;
  find("#problems").replaceChildren(...of("error"), ...(warnings.length ? [folded] : []));
}

function mistake(one, onChoose) {
  const pieces = (side, tag) => make("code", ...side.map(([text, differs]) => (differs && text ? make(tag, text) : text)));
  const choose = () => onChoose(one.sentence, one.expected.map(([text]) => text).join(""));
  const given = one.given ? pieces(one.given, "del") : make("span", plainReason(one.reason));
  const heading = make("span.heading", make("b", one.sentence), make("small", `line ${one.line}`));
  return button("button.mistake", choose, heading, make("small", "right"), pieces(one.expected, "ins"), make("small", "given"), given);
}

function errors({ test, status }, onChoose) {
  if (!test) {
    const none = status === "ready" ? "Put held-out pairs in test.tsv, and its errors are listed here." : "No test has run yet.";
    return [make("p", none)];
  }
  const seen = test.seen ? ` Not counted: ${counted(test.seen, "sentence")} that training has.` : "";
  const isCut = test.errors.length < test.total - test.correct;
  const cut = isCut ? ` Only the first ${counted(test.errors.length, "error")} are listed.` : "";
  const groups = [...new Set(test.errors.map((one) => one.kind))].map((kind) => {
    const own = test.errors.filter((one) => one.kind === kind);
    const group = make("details", make("summary", `${kind} (${own.length})`), ...own.map((one) => mistake(one, onChoose)));
    return Object.assign(group, { open: true });
  });
  return [make("p", `${test.correct} of ${test.total} are right in ${test.file}.${seen}${cut}`), ...groups];
}

export function showPanels(project, onChoose) {
  [files, faults] = [project.files ?? [], project.problems ?? []];
  const chosen = chooser.value;
  chooser.replaceChildren(...files.map(({ name }) => new Option(name.replace("@/", "shipped: "), name, false, name === chosen)));
  showFile();
  showProblems();
  const tab = find("[aria-controls=errors]");
  const wrong = project.test && make("span.count", String(project.test.total - project.test.correct));
  tab.replaceChildren(...["Test errors", wrong].filter(Boolean));
  tab.hidden = !project.status;
  find("#errors").replaceChildren(...errors(project, onChoose));
  find("aside").hidden = !files.length;
}

chooser.onchange = () => {
  showFile();
  listing.scrollTop = 0;
};
for (const tab of document.querySelectorAll("[role=tab]")) tab.onclick = () => showTab(tab.getAttribute("aria-controls"));
