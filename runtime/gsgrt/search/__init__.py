"""The second stage: the best forms and derivations, by the generative model and span scores."""
