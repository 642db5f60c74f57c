"""Refusals that a person can act on. Pure, so that the rules can raise them."""

from datetime import date


def gettext_noop(message: str) -> str:
    """Mark a message for translation without importing Django."""
    return message


class Problem(ValueError):
    """What is wrong and what to do, kept as a template so that it can be translated later."""

    def __init__(self, template: str, **values: object) -> None:
        self.template = template
        self.values = {name: _plain(value) for name, value in values.items()}
        super().__init__(template % self.values)


class Problems(Problem):
    """Several problems found in one pass, each with the place where it was found."""

    def __init__(self, found: list[tuple[str, Problem]]) -> None:
        self.found = found
        super().__init__("%(all)s", all="\n".join(f"{place}: {what}" for place, what in found))


def _plain(value: object) -> str:
    return (
        value.isoformat()
        if isinstance(value, date)
        else str(value).encode(errors="replace").decode()
    )
