#!/usr/bin/env bash
# Runs tests with the C under AddressSanitizer and UndefinedBehaviorSanitizer. It needs gcc.
set -euo pipefail
cd "$(dirname "$0")/.."
[ $# -gt 0 ] || set -- tests/csrc/test_{search,types,facts}.py \
    tests/runtime/{storage/test_model_file,generation/test_sentences,inputs/test_words}.py \
    tests/runtime/ranking/test_ranking.py::test_a_{learned_penalty_makes_parses_agree_with_their_trees,beam_is_used_only_when_the_exact_search_is_long} \
    tests/csrc/test_spans.py::test_{the_shares_of_all_forms_sum_to_one,a_step_follows_the_numerical_gradient} \
    tests/gsgdsl/checking/test_laws.py::test_cases_in_tables_obey_the_laws \
    tests/gsgdsl/checking/test_laws.py::test_every_shipped_grammar_obeys_the_laws_and_has_no_warning\[cogs\] \
    tests/runtime/vectors/test_vectors.py::test_layers_of_any_size_are_the_slow_ones_with_either_kind_of_product \
    tests/gsgdsl/test_fuzz.py::test_a_model_with_crafted_tables_is_refused_or_works \
    tests/runtime/parsing/test_timeout.py::test_a_search_that_is_stopped_anywhere_in_c_leaves_a_sound_engine \
    tests/runtime/training/test_faults.py::test_a_resumed_run_gives_the_same_model

# The compiler itself runs much faster without the sanitizer's malloc.
export CC="env -u LD_PRELOAD gcc" GSG_CFLAGS="-O0 -g -fsanitize=address,undefined -fno-sanitize-recover=all"
# Python does not free everything when it exits, so leaks cannot be told from ours.
ASAN_OPTIONS=detect_leaks=0:malloc_context_size=4 LD_PRELOAD="$(gcc -print-file-name=libasan.so)" python -m pytest -q --capture=sys "$@"
