// Draws a derivation over its words: a grid with a column for each word, and lines laid on it.
import { button, make } from "./elements.js";

const SVG = "http://www.w3.org/2000/svg";

// The compiler builds a repetition, such as `Filler+`, one member at a time. It is drawn flat.
function childrenOf(node) {
  const repeats = (child) => child.category === node.category && node.category.includes("+");
  return node.children.flatMap((child) => (repeats(child) ? childrenOf(child) : [child]));
}

// Rules that pass all their words to one other rule share a box, which keeps the tree low.
function boxOf(node) {
  const chain = [node];
  const passesOn = ({ children: [only, other], start, end }) =>
    only?.rule && !other && only.start === start && only.end === end;
  while (passesOn(chain.at(-1))) chain.push(chain.at(-1).children[0]);
  const children = childrenOf(chain.at(-1)).map(boxOf);
  const height = node.rule ? 1 + Math.max(0, ...children.map((child) => child.height)) : 0;
  return { chain, children, height, start: node.start, end: node.end };
}

function place(element, row, start, end) {
  element.style.gridArea = `${row} / ${start + 1} / auto / ${end + 1}`;
  return element;
}

function wordOf({ text, mark, read_as }) {
  const note = read_as ? `${mark}: ${read_as}` : mark;
  return make(mark ? `div.word.${mark}` : "div.word", make("span", text), note && make("small", note));
}

function drawLines(grid, path, edges) {
  const origin = grid.getBoundingClientRect();
  const point = (element, side) => {
    const rectangle = element.getBoundingClientRect();
    return [rectangle.left + rectangle.width / 2 - origin.left, rectangle[side] - origin.top];
  };
  const lines = edges.map(([above, below]) => {
    const [[x, y], [toX, toY]] = [point(above, "bottom"), point(below, "top")];
    const radius = Math.min(6, Math.abs(toX - x) / 2);
    const [turn, level] = [Math.sign(toX - x) * radius, y + 8];
    return `M${x} ${y}V${level}H${toX - turn}q${turn} 0 ${turn} ${radius}V${toY}`;
  });
  path.setAttribute("d", lines.join(""));
}

// `onPick` is called with the node that the user chooses.
export function tree({ derivation, words }, onPick) {
  const root = boxOf(derivation);
  const [grid, caption, edges] = [make("div.tree"), make("figcaption"), []];
  const shown = words.map((word, at) => place(wordOf(word), root.height + 2, at, at + 1));

  function pick(node, label) {
    for (const other of document.querySelectorAll(".picked")) other.classList.remove("picked");
    for (const own of [label, ...shown.slice(node.start, node.end)]) own.classList.add("picked");
    const choice = `${node.category} -> ${node.rule || JSON.stringify(node.words)}`;
    const score = make("span", `log probability ${node.log_probability.toFixed(2)}`);
    caption.replaceChildren(make("p", make("code", choice)), make("p.facts", make("code", node.form), score));
    onPick(node);
  }

  function add(box) {
    const labels = box.chain.map((node) => button("button", (event) => pick(node, event.currentTarget), node.category));
    for (const label of labels) label.title = label.textContent;
    const { form } = box.chain[0];
    const meaning = form && box !== root && Object.assign(make("code", form), { title: form });
    const element = make(box.height ? "div.node" : "div.node.leaf", make("div.labels", ...labels.flatMap((label) => ["›", label]).slice(1)), meaning);
    grid.append(place(element, root.height - box.height + 1, box.start, box.end));
    for (const child of box.children) edges.push([element, add(child)]);
    for (let at = box.start; at < box.end; at++) {
      const isOwn = !box.children.some((child) => child.start <= at && at < child.end);
      if (isOwn && words[at].mark !== "skipped") edges.push([element, shown[at]]);
    }
    return element;
  }

  add(root);
  const [svg, path] = ["svg", "path"].map((tag) => document.createElementNS(SVG, tag));
  svg.append(path);
  grid.append(...shown, svg);
  new ResizeObserver(() => drawLines(grid, path, edges)).observe(grid);
  return make("figure", make("div.scroller", grid), caption);
}
