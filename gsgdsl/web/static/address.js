// The address says what the page shows, as in #try?sentence=stop. No server is sent that part.

export function here() {
  const [, view, query] = location.hash.match(/^#?([^?]*)\??(.*)/);
  return { view: view || "try", fields: Object.fromEntries(new URLSearchParams(query)) };
}

export function address(view, fields = {}) {
  const query = String(new URLSearchParams(Object.entries(fields).filter(([, value]) => value)));
  return `#${view}${query && "?"}${query}`;
}

// For what the view already shows. A step is one that Back undoes.
export function remember(view, fields, isStep = true) {
  const next = address(view, fields);
  if (next !== location.hash) history[isStep ? "pushState" : "replaceState"](null, "", next);
  document.querySelector(`nav a[href^="#${view}"]`).setAttribute("href", next);
}
