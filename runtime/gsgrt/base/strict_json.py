"""JSON for other programs, whose readers may refuse what Python's allows."""

import json


def to_json(value: object) -> str:
    """A number that is not finite is written as null."""
    try:
        return json.dumps(value, allow_nan=False)
    except ValueError:
        return json.dumps(json.loads(json.dumps(value), parse_constant=lambda _: None))
