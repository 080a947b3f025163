// Draws a derivation over its words: a grid with a column for each word, and lines laid on it.
import { make } from "./elements.js";

const SVG = "http://www.w3.org/2000/svg";

const heightOf = (box) => (box.isLeaf ? 0 : 1 + Math.max(0, ...box.children.map(heightOf)));

function place(element, row, start, end) {
  element.style.gridArea = `${row} / ${start + 1} / auto / ${end + 1}`;
  return element;
}

function wordOf({ text, mark }) {
  return make("div.foot", make(mark ? `span.word.${mark}` : "span.word", text));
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

// `labelsOf` gives a box's buttons. The words come first, so that they decide the direction.
export function diagram(root, words, labelsOf) {
  const [top, edges] = [heightOf(root), []];
  const feet = words.map((word, at) => place(wordOf(word), top + 2, at, at + 1));
  const grid = make("div.diagram", { dir: "auto" }, feet);

  function add(box) {
    const meaning = box.form && box !== root && make("code", { title: box.form }, box.form);
    const element = make("div.node", { dir: "ltr" }, labelsOf(box), meaning);
    element.classList.toggle("leaf", box.isLeaf);
    grid.append(place(element, top - heightOf(box) + 1, box.start, box.end));
    for (const child of box.children) edges.push([element, add(child)]);
    for (let at = box.start; at < box.end; at++) {
      const isOwn = !box.children.some((child) => child.start <= at && at < child.end);
      if (isOwn && words[at].mark !== "skipped") edges.push([element, feet[at]]);
    }
    return element;
  }

  add(root);
  const [svg, path] = ["svg", "path"].map((tag) => document.createElementNS(SVG, tag));
  svg.append(path);
  grid.append(svg);
  new ResizeObserver(() => drawLines(grid, path, edges)).observe(grid);
  return grid;
}
