def conllu(*sentences):
    """Each sentence is words like `form/TAG/head/relation`."""
    blocks = []
    for sentence in sentences:
        rows = [word.split("/") for word in sentence.split()]
        lines = [
            f"{n}\t{w}\t_\t{tag}\t_\t_\t{head}\t{role}\t_\t_"
            for n, (w, tag, head, role) in enumerate(rows, 1)
        ]
        blocks.append("\n".join([f"# text = {' '.join(row[0] for row in rows)}", *lines]))
    return "\n\n".join(blocks) + "\n"
