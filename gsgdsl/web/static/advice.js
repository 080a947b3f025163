// Says what the model makes of a form that the user gave, and what to do next.
import { capitalised, folded, make, notice } from "./elements.js";
import { project } from "./server.js";
import { tree } from "./tree.js";

function adviceOn({ is_best, has_rules, derivation, problem }) {
  if (is_best) return notice("good", make("b", "This is already the model's best guess. "), "If it is not sure enough, add the pair.");
  if (derivation && problem) return notice("warning", make("b", "The model will not give this form: "), `${problem}.`);
  if (derivation) return notice("good", make("b", "The model can give this form, but prefers another. "), "Add the pair, and a few like it.");
  if (has_rules) return notice("good", make("b", "The grammar can say this, but training has not shown these words with this meaning. "), "Add the pair, and a few like it.");
  if (["auto", "grown"].includes(project.origin)) return notice("good", make("b", "This needs a new rule. "), "Add the pair, and one is worked out for it.");
  const stuck = make("small", `${capitalised(problem.replace("no derivation: ", ""))}.`);
  return notice("warning", make("b", "The grammar has no rule for this. "), "Write one in your editor, and then add the pair.", stuck);
}

export function advice(account) {
  if (account.error) return notice("error", capitalised(account.error));
  return [adviceOn(account), account.derivation && folded("Tree", () => tree(account))];
}

export function savedAs({ added, grown, lacks_rule }, verb) {
  const rules = grown ? ` ${grown} has new rules for it.` : lacks_rule ? " The grammar has no rule for it, so it is not learned yet." : "";
  return `${verb} as ${added}.${rules}`;
}
