"""OpenAI's chat protocol: the model answers what it can, and a language model may have the rest."""
