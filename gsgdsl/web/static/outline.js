// Lists a derivation with a row for each node, for sentences too long to draw. Its nodes fold.
import { button, make } from "./elements.js";

const MOST_ROWS = 14; // that are shown at first

// A run of words that say nothing takes one row.
function rowsOf(box) {
  const rows = [];
  for (const child of box.children) {
    const last = rows.at(-1);
    const isAlike = last?.isLeaf && child.isLeaf && !last.form && !child.form && last.chain[0].category === child.chain[0].category;
    if (isAlike && last.end === child.start) rows[rows.length - 1] = { ...last, end: child.end };
    else rows.push(child);
  }
  return rows;
}

function openLevels(root) {
  let [levels, count, level] = [1, 1 + rowsOf(root).length, rowsOf(root)];
  while ((level = level.flatMap(rowsOf)).length && (count += level.length) <= MOST_ROWS) levels++;
  return levels;
}

export function outline(root, words, labelsOf) {
  const levels = openLevels(root);

  function item(box, depth) {
    const below = box.children.length && make("ul", rowsOf(box).map((row) => item(row, depth + 1)));
    const said = make("q", { dir: "auto" }, words.slice(box.start, box.end).map((word) => word.text).join(" "));
    const fold = below ? button("button.fold", () => setOpen(below.hidden), { tabIndex: -1, ariaLabel: "Fold or unfold" }) : make("span.fold");
    const row = make("div.row", fold, make("div", labelsOf(box), " ", said, " ", box.form && make("code", box.form)));
    row.classList.toggle("leaf", box.isLeaf);

    function setOpen(isOpen) {
      below.hidden = !isOpen;
      fold.ariaExpanded = isOpen;
    }

    if (below) setOpen(depth < levels);
    row.onkeydown = (event) => {
      if (!below || event.key !== (below.hidden ? "ArrowRight" : "ArrowLeft")) return;
      setOpen(below.hidden);
      event.stopPropagation();
    };
    return make("li", row, below);
  }

  return make("ul.outline", item(root, 0));
}
