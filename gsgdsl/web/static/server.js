// Talks to the server, and keeps `project` in step with it.

const PAUSE = 400; // milliseconds between looks at a project
const PATIENCE = 8000;
const SILENT = "The server does not answer";
const listeners = [];

export let project = {};

// The listener is given the project as it was before.
export const onProject = (listener) => listeners.push(listener);

export const onModel = (listener) => onProject((before) => project.model !== before.model && before.status && listener(before));

function update(next) {
  const before = project;
  project = next;
  for (const listener of listeners) listener(before);
}

export async function post(route, request = {}, signal = undefined) {
  try {
    const headers = { "Content-Type": "application/json" };
    return await (await fetch(route, { method: "POST", headers, body: JSON.stringify(request), signal })).json();
  } catch {
    return { error: `${SILENT}.` };
  }
}

// Gives a `post` whose every request drops the one before it, which then gives null.
export function latestOnly() {
  let last;
  const send = async (route, request) => {
    last?.abort();
    const own = (last = new AbortController());
    const response = await post(route, request, own.signal);
    return own.signal.aborted ? null : response;
  };
  return Object.assign(send, { drop: () => last?.abort() });
}

// A model with no project never changes, so only its health is asked for again.
export async function watch() {
  const isFixed = "asks" in project && !project.status && !project.silence;
  try {
    const route = isFixed ? "health" : `project?known=${project.silence ? "" : project.version}`;
    const response = await fetch(route, { signal: AbortSignal.timeout(PATIENCE) });
    if (!response.ok) throw new Error(response.statusText);
    const next = await response.json();
    if (next && !isFixed) update(next);
  } catch {
    if (!project.silence) update({ ...project, silence: SILENT });
  }
  setTimeout(watch, project.status && !project.silence ? PAUSE : 5 * PAUSE);
}
