"""The first stage: the spellings, forms and values that each span of a sentence might be."""
