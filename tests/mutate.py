"""Breaks each algorithm in a copy of the project, and checks that its test then fails.

Run it as `python tests/mutate.py [WORD]`, where WORD picks the faults whose name has it.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parent.parent
K_BEST = "tests/csrc/test_search.py::test_the_k_best_are_those_of_brute_force"
LAWS = "tests/gsgdsl/checking/test_laws.py::test_"
SAMPLER = "tests/csrc/test_sampler.py::test_"
# The file, the right text, the wrong text, and the test that must notice.
FAULTS = {
    "the chart pairs only the best left items": ("csrc/search/chart.c", "moves_left <= (entry.right == NO_ITEM)", "moves_left < 1", K_BEST),
    "the prior is charged twice for a part": ("gsgdsl/codegen/modes.py", "taken += places", "pass", "tests/csrc/test_search.py"),
    "backbone bounds are too low": ("csrc/spans/backbone.c", "middle) + gsg_inside(", "middle) + 2 * gsg_inside(", "tests/csrc/test_search.py::test_priorities_never_rise"),
    "generation ignores a child's best": ("runtime/gsgrt/generation/sentences.py", "for goal in way.goals)", "for goal in way.goals[:1])", "tests/runtime/generation/test_sentences.py"),
    "schemas take a part of a bag for all": ("csrc/model/constraints.c", "admits(m, *end, set, false)", "admits(m, *end, set, true)", "tests/gsgdsl/codegen/test_early_pruning.py"),
    "schemas judge the prefix of a rule": ("csrc/model/constraints.c", "if (symbol >= m->grammar.family_count) return true;", "", "tests/gsgdsl/codegen/test_early_pruning.py"),
    "peaks ignore lower restaurants": ("csrc/model/hdp.c", "if (slot->parent >= 0) h->slots", "if (slot->parent < -1) h->slots", K_BEST),
    "the prior forgets that holes hide context": ("csrc/model/hdp.c", "base, depth > 0)", "base, false)", K_BEST),
    "every proposal is accepted": ("csrc/training/sampler.c", "> log_ratio", "> log_ratio + 99", SAMPLER + "derivations_follow_the_posterior_when_draws_repeat"),
    "inside scores take the best edge": ("csrc/training/sampler.c", "sum += weights[edges[i].draw] * inside[edges[i].left] * inside[edges[i].right]", "sum = fmax(sum, weights[edges[i].draw] * inside[edges[i].left] * inside[edges[i].right])", SAMPLER + "derivations_follow_the_posterior_on_random_grammars"),
    "concentrations miscount tables": ("csrc/model/hdp.c", "r->tables - (", "r->tables + (", SAMPLER + "concentrations_follow_their_posterior"),
    "the inverse leaves a closed hole": ("gsgdsl/codegen/plan.py", "FREE).as_hole(may)", "FREE).as_hole(0)", LAWS + "random_transformations_obey_the_laws"),
    "intersection keeps one hole's exclusions": ("csrc/forms/set.c", "i < y.count; i++) gsg_stack", "i < y.count / 9; i++) gsg_stack", LAWS + "an_intersection_holds_what_both_sets_hold"),
    "a feature trusts a partial match": ("csrc/model/grammar.c", "if (s->narrowed &&", "if (false &&", LAWS + "random_features_obey_the_laws"),
    "unification ignores guards": ("gsgdsl/language/unify.py", "elif not state.domain(meta.text).holds(term):", "elif False:", LAWS + "a_composition_does_one_transformation_and_then_the_other"),
    "types are propagated once": ("csrc/model/types.c", "changed |= !!", "changed &= !!", "tests/csrc/test_types.py::test_a_type_is_carried_along_a_chain_of_overloads"),
    "beliefs are looked up in one order": ("csrc/model/facts.c", "!= ANY_SYMBOL)) turn++;", "!= ANY_SYMBOL) && false) turn++;", "tests/csrc/test_facts.py"),
    "tables lose the low half of a renaming": ("csrc/model/interpret.c", "code[3] << 32 | code[4]", "code[3] << 32", LAWS + "cases_in_tables_obey_the_laws"),
    "the gradient leaves out the wrong parses": ("runtime/gsgrt/training/loglinear.py", "(shares - right_shares)", "(-right_shares)", "tests/runtime/training/test_calibration.py::test_the_weights_are_the_most_probable"),
    "scoping takes the first variable": ("runtime/gsgrt/forms/notations/scoping.py", "MAX_TRIALS = 2000", "MAX_TRIALS = 0", "tests/runtime/forms/test_notations.py::test_scoping_ignores_order_and_names_even_with_cycles"),
}  # fmt: skip


def is_noticed(file, right, wrong, test):
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "project")
        shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "__pycache__"))
        text = (copy / file).read_text()
        assert right in text, f"{file} no longer has {right!r}"
        (copy / file).write_text(text.replace(right, wrong, 1))
        path = os.pathsep.join([str(copy), str(copy / "runtime")])
        command = [sys.executable, "-m", "pytest", "-xq", test]
        environment = {**os.environ, "PYTHONPATH": path}
        run = subprocess.run(command, cwd=copy, env=environment, capture_output=True, text=True)
        return "1 failed" in run.stdout and "C compiler failed" not in run.stdout


if __name__ == "__main__":
    missed = 0
    for name, fault in FAULTS.items():
        if "".join(sys.argv[1:]) in name:
            noticed = is_noticed(*fault)
            missed += not noticed
            print("noticed" if noticed else "MISSED ", name, flush=True)
    sys.exit(missed)
