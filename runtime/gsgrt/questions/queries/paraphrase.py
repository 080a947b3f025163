"""Says in English what a query does, for someone who reads no SQL."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from datetime import date, timedelta

from gsgrt.databases.names import words_in
from gsgrt.questions.queries.query import TIES, Expr, Query, aggregates_in, day_of
from gsgrt.questions.schema.schema import TIMES, TO_ONE, Path, Schema, table_of

WORDINGS = {
    **{"=": "{} is {}", "<>": "{} is not {}", "<": "{} is under {}", ">": "{} is over {}"},
    **{"<=": "{} is at most {}", ">=": "{} is at least {}", "between": "{} is from {} to {}"},
    **{"not between": "{} is not from {} to {}", "null": "{} is missing"},
    **{"not null": "{} is not missing", "in": "{} is one of {}", "not in": "{} is none of {}"},
    **{"not": "it is not so that {}", "has": "there is some {}", "sum": "the total {}"},
    **{"avg": "the average {}", "min": "the lowest {}", "max": "the highest {}"},
    **{"unique": "different {}", "round": "{}, rounded", "date": "the day of {}"},
    **{"+": "({} + {})", "-": "({} - {})", "*": "({} × {})", "/": "({} / {})"},  # noqa: RUF001
    **dict.fromkeys(["cast", "nullif", "coalesce"], "{}"),
}
FOR_DATES = {"<": "{} is before {}", ">": "{} is after {}", "<=": "{} is on or before {}"}
FOR_DATES |= {">=": "{} is on or after {}", "min": "the earliest {}", "max": "the latest {}"}
PATTERNS = {(True, True): "contain", (False, True): "start with", (True, False): "end with"}
UNITS = {"%Y": "year", "%Y-%m": "month", "%m": "month", "%Y-%W": "week", "%W": "week"}
UNITS |= {"%w": "weekday (0 is Sunday)", "%H": "hour"}


def listed(texts: Iterable[str], last: str = "and") -> str:
    *others, final = list(dict.fromkeys(texts)) or [""]
    return f"{', '.join(others)} {last} {final}" if others else final


class Paraphraser:
    def __init__(self, schema: Schema, today: date, root: str) -> None:
        self.schema, self.today, self.root = schema, today, root

    def table(self, table: str) -> str:
        return " ".join(words_in(table_of(self.schema.spellings[self.schema.tables[table][0]])))

    def place(self, path: Path) -> str:
        """A table, and its role if several keys lead to it."""
        schema, table = self.schema, self.schema.table_at(self.root, path)
        roles = []
        for at, step in enumerate(path):
            ways = schema.steps[schema.table_at(self.root, path[:at])]
            if sum(schema.target(way) == schema.target(step) for way in ways) > 1:
                role = " ".join(words_in(step.partition(".")[2])).removesuffix(" id")
                if step[0] == TO_ONE and at == len(path) - 1:
                    return role
                roles.append(role)
        return self.table(table) + "".join(f" (by {role})" for role in roles)

    def column(self, name: str, path: Path) -> str:
        words = " ".join(words_in(self.schema.spellings.get(name, name).partition(".")[2]))
        return f"{words} of {self.place(path)}" if path else words

    def said(self, expr: Expr) -> str:
        head, *arguments = expr
        match expr:
            case ("column", name, *path):
                return self.column(name, tuple(path))
            case ("row", _, *path):
                return self.place(tuple(path))
            case ("text", text):
                return f'"{text}"'
            case ("number" | "keyword" | "name", text):
                return str(text).replace("_", " ")
            case ("today", *_):
                return str(day_of(expr, self.today))
            case ("query", *fields):
                return f"[{paraphrase(self.schema, self.today, Query(*fields), is_whole=False)}]"
            case ("during", dated, (_, start), (_, end)):
                return f"{self.said(dated)} is {period(start, end)}"
            case ("count", ("row", *_)):
                return f"the number of {self.said(expr[1])} rows"
            case ("count", counted):
                return f"the number of {self.said(counted)} values"
            case ("some", rows, *tests):
                return f"there is some {self.said(rows)} row{self.where(tests, True)}"
            case ("not", ("some", rows, *tests)):
                return f"there is no {self.said(rows)} row{self.where(tests, True)}"
            case ("each" | "where", total, *tests):
                return self.said(total) + self.where(tests, True)
            case ("and" | "or" | "list", *_):
                return f"({listed(map(self.said, arguments), 'and' if head == 'and' else 'or')})"
            case ("strftime" | "to_char", ("text", unit), dated) if unit in UNITS:
                return f"the {UNITS[unit]} of {self.said(dated)}"
            case ("*", ("number", "1.0"), other):
                return self.said(other)
            case ("case", test, result, *rest) if len(rest) < 2:
                return f"{self.said(result)} (only where {self.said(test)})"
            case ("like" | "ilike" | "not like" | "not ilike", subject, pattern):
                text = (
                    "".join(part[1] for part in pattern[1:])
                    if pattern[0] == "affixed"
                    else str(pattern[1])
                )
                verb = PATTERNS.get((text.startswith("%"), text.endswith("%")), "match")
                does = "does not" if head.startswith("not") else "does"
                return f'{self.said(subject)} {does} {verb} "{text.strip("%")}"'
        texts = list(map(self.said, arguments))
        is_date = arguments[0][0] == "column" and self.schema.kinds.get(arguments[0][1]) in TIMES
        wording = (is_date and FOR_DATES.get(head)) or WORDINGS.get(head)
        return wording.format(*texts) if wording else f"{head}({', '.join(texts)})"

    def where(self, tests: Iterable[Expr], is_inner: bool = False) -> str:
        text = listed(map(self.said, tests))
        return (f" (where {text})" if is_inner else f" where {text}") * bool(text)

    def ranking(self, query: Query) -> str:
        if not query.order:
            return f", only {query.limit} of them" * bool(query.limit)
        way, key = query.order[0]
        is_date = key[0] == "column" and self.schema.kinds.get(key[1]) in TIMES
        end = (("lowest", "highest"), ("earliest", "latest"))[is_date][way == "desc"]
        if not query.limit:
            return f", sorted by {self.said(key)}, {end} first"
        count = {TIES: "those", "1": "the one"}.get(query.limit, f"the {query.limit}")
        each = f" for each {listed(map(self.said, query.within))}" * bool(query.within)
        skipped = f", after the first {query.offset}" * bool(query.offset)
        return f", only {count} with the {end} {self.said(key).removeprefix('the ')}{each}{skipped}"


def period(start: str, end: str) -> str:
    with suppress(ValueError):
        last = str(date.fromisoformat(end) - timedelta(1))
        if start:
            return f"on {start}" if start == last else f"from {start} to {last}"
    return f"on or after {start}" if start else f"before {end}"


def paraphrase(schema: Schema, today: date, query: Query, is_whole: bool = True) -> str:
    words = Paraphraser(schema, today, query.table)
    text = listed(map(words.said, query.shown))
    text = (
        text
        if text.startswith(("the ", "("))
        else f"the {'different ' * bool(query.distinct)}{text}"
    )
    is_total = any(map(aggregates_in, query.shown))
    if not (query.shown[0] == ("count", ("row", query.table)) and len(query.shown) == 1):
        text += f", {'over all' if is_total else 'for'} {words.table(query.table)} rows"
    text += words.where(query.conditions)
    rows = {key[2:] for key in query.keys if key[0] == "row"}
    keys = [key for key in query.keys if key[0] != "column" or key[2:] not in rows]
    if keys and (is_total or keys != [("row", query.table)]):
        text += f", for each {listed(words.said(key).removeprefix('the ') for key in keys)}"
    text += f", if {listed(map(words.said, query.having))}" * bool(query.having)
    text += words.ranking(query)
    return f"{text[0].upper()}{text[1:]}." if is_whole else text
