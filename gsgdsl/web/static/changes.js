// Changes the project's files, says what was done, and takes it back.
import { button, fill, find, make } from "./elements.js";
import { onProject, post, project } from "./server.js";

const SHOWN = 12_000; // milliseconds
const [toast, undoButton] = [find("#toast"), find("#undo")];
const takenBack = []; // for each change from this page, what to do once it is undone
const listeners = [];
let timer;
let isUndoing = false;

export const onChange = (listener) => listeners.push(listener);

export const READ_ONLY = "To change the pairs, start the server with --write.";

function say(text, kind, action) {
  fill(toast, make(`p.${kind}`, make("span", text), action));
  clearTimeout(timer);
  timer = setTimeout(() => fill(toast), SHOWN);
}

export async function undo() {
  if (isUndoing || !project.writable) return;
  isUndoing = true;
  const { restored, error } = await post("project/undo");
  isUndoing = false;
  if (error) return say(`Not undone: ${error}`, "error");
  say(`Undone in ${restored.join(" and ")}.`, "done");
  takenBack.pop()?.();
  for (const listener of listeners) listener();
}

// `describe` words the server's response. A failure is left to the caller if it `showsErrors`.
export async function change(route, request, describe, { onUndo, showsErrors } = {}) {
  const response = await post(`project/${route}`, request);
  if (!response.error) {
    takenBack.push(onUndo);
    say(describe(response), "done", button("button", undo, "Undo"));
    for (const listener of listeners) listener();
  } else if (!showsErrors) say(response.error, "error");
  return response;
}

onProject(() => (undoButton.hidden = !project.undoable));
undoButton.onclick = undo;
addEventListener("keydown", (event) => {
  const isUndo = (event.ctrlKey || event.metaKey) && event.key === "z" && !event.repeat;
  if (!isUndo || event.target.matches("input, textarea") || !project.undoable) return;
  event.preventDefault(); // or the browser would also undo the last typing
  undo();
});
