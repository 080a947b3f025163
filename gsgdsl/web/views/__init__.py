"""In a worker: what the page shows of a model, a parse and a form."""
