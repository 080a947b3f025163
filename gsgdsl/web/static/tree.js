// A derivation: drawn if it fits, and otherwise an outline. It is one Tab stop, and arrows move in it.
import { diagram } from "./diagram.js";
import { button, fill, make } from "./elements.js";
import { placeOf, showLine } from "./grammar.js";
import { outline } from "./outline.js";

const STEPS = { ArrowDown: 1, ArrowRight: 1, ArrowUp: -1, ArrowLeft: -1 };

// The compiler makes nodes of its own, as for `Filler+`. Their children go to the author's rule.
const childrenOf = (node) => node.children.flatMap((child) => (child.is_made ? childrenOf(child) : [child]));

// Rules that pass all their words to one other rule share a box, which keeps the tree low.
function boxOf(node) {
  const chain = [node];
  let children = childrenOf(node);
  while (children.length === 1 && children[0].rule && children[0].start === node.start && children[0].end === node.end) {
    chain.push(children[0]);
    children = childrenOf(children[0]);
  }
  return { chain, children: children.map(boxOf), isLeaf: !node.rule, form: node.form, start: node.start, end: node.end };
}

function captionOf(node) {
  const place = placeOf(node);
  const choice = `${node.category} -> ${node.rule || JSON.stringify(node.words)}`;
  const link = place && button("button.link", () => showLine(...place), place.join(":").replace("@/", ""));
  const score = make("span", `log probability ${node.log_probability.toFixed(2)}`);
  return [make("p", make("code", choice)), make("p.facts", node.form && make("code", node.form), score, link)];
}

export function tree({ derivation, words }) {
  const [root, view, caption] = [boxOf(derivation), make("div.scroller"), make("figcaption")];
  const toggle = button("button.link", () => show(!view.querySelector(".diagram")));
  const labels = () => [...view.querySelectorAll(".labels button")].filter((own) => own.offsetParent);

  function rove(label) {
    for (const own of view.querySelectorAll(".labels button")) own.tabIndex = own === label ? 0 : -1;
  }

  function pick(node, label) {
    for (const other of view.querySelectorAll(".picked")) other.classList.remove("picked");
    for (const own of [label, ...[...view.querySelectorAll(".foot")].slice(node.start, node.end)]) own.classList.add("picked");
    rove(label);
    fill(caption, captionOf(node));
    if (placeOf(node)) showLine(...placeOf(node), { onlyBeside: true });
  }

  function labelsOf(box) {
    const own = box.chain.map((node) => button("button", (event) => pick(node, event.currentTarget), node.category, { title: node.category }));
    return make("span.labels", own.flatMap((label) => ["›", label]).slice(1));
  }

  function show(isDrawn) {
    fill(view, (isDrawn ? diagram : outline)(root, words, labelsOf));
    toggle.textContent = isDrawn ? "Show as an outline that folds" : "Draw it over the words";
    rove(view.querySelector(".labels button"));
  }

  view.onkeydown = (event) => {
    if (!(event.key in STEPS)) return;
    event.preventDefault();
    const next = labels()[labels().indexOf(event.target) + STEPS[event.key]];
    if (next) rove(next);
    next?.focus();
  };
  // Only once it is on the page can it be measured.
  const observer = new ResizeObserver(() => {
    if (!view.clientWidth) return;
    observer.disconnect();
    if (view.scrollWidth > view.clientWidth + 1) requestAnimationFrame(() => show(false));
  });
  show(true);
  observer.observe(view);
  return make("figure", view, caption, make("p.facts", make("span", "Click a node for its rule."), toggle));
}
