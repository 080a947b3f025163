"""Random patterns and templates, as `.gsg` text."""


class ClauseWriter:
    def __init__(self, rng, repeats=True):
        self.rng, self.repeats = rng, repeats
        self.parts = {}  # name -> (use, number of variables)

    def variables(self, names):
        return f"[{', '.join(names)}]" if names else ""

    def part(self, use, scope):
        old = [n for n, (u, count) in self.parts.items() if u == use and count <= len(scope)]
        if old and self.repeats and self.rng.random() < 0.1:
            return self.reuse(self.rng.choice(old), scope)
        names = self.rng.sample(scope, self.rng.randint(0, len(scope)))
        self.parts[text := f"${len(self.parts)}"] = use, len(names)
        return text + self.variables(names)

    def reuse(self, text, scope):
        return text + self.variables(self.rng.sample(scope, self.parts[text][1]))

    def pattern(self, scope=(), depth=3):
        rng = self.rng
        shape = rng.choice(
            ["part", "part", "_", "leaf"][: 4 * (depth < 3)] + ["(", "{", "\\"] * depth
        )
        if shape == "\\":
            return f"\\x{len(scope)}. " + self.pattern([*scope, f"x{len(scope)}"], depth - 1)
        if shape in "({":
            head = rng.choice(["f", "g", "_", None]) or self.part("head", [])
            items = [self.pattern(scope, depth - 1) for _ in range(rng.randrange(3))]
            for _ in range(rng.randrange(3)):
                rest = "..." + (self.part(shape, scope) if rng.random() < 0.8 else "")
                items.insert(rng.choice([len(items), rng.randint(0, len(items))]), rest)
            return head + shape + ", ".join(items) + {"(": ")", "{": "}"}[shape]
        if shape == "leaf":
            return rng.choice(["a", "f", "1", '"s"', *scope, *scope])
        return self.part("part", scope) if shape == "part" else "_"

    def usable(self, scope, *uses):
        names = [n for n, (use, count) in self.parts.items() if use in uses and count <= len(scope)]
        return [self.reuse(text, scope) for text in names]

    def template(self, scope=(), depth=2):
        rng = self.rng
        shape = rng.choice(["leaf"] + ["(", "{", "\\"] * depth)
        if shape == "\\":
            return f"\\y{len(scope)}. " + self.template(
                [*scope, f"y{len(scope)}"], depth - (len(scope) > 0)
            )
        if shape == "leaf":
            return rng.choice([*self.usable(scope, "part", "head") * 4, "b", *scope])
        head = rng.choice(["g", *self.usable([], "head")])
        items = [self.template(scope, depth - 1) for _ in range(rng.randrange(3))]
        rests = self.usable(scope, shape)
        for text in rng.sample(rests, min(len(rests), 2)):
            items.insert(rng.choice([len(items), rng.randint(0, len(items))]), "..." + text)
        return head + shape + ", ".join(items) + {"(": ")", "{": "}"}[shape]

    def clause(self):
        text = f"{self.pattern()} -> {self.template()}"
        guarded = [name for name, (use, _) in self.parts.items() if use in ("part", "head")]
        if guarded and self.rng.random() < 0.4:
            test = self.rng.choice(["name", "not number", "(a, f, 1)", "not (a, f)", "atom"])
            text += f" if {self.rng.choice(guarded)} is {test}"
        return text
