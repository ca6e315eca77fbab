"""The errors that a user is told in a sentence, and the wording that its messages share."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Something that the user gave cannot be used. The message names the cause and the mend."""

    def __init__(self, message: str) -> None:
        # It quotes the user's text, which may hold line ends or a terminal's control codes.
        super().__init__("".join(c if c.isprintable() else ascii(c)[1:-1] for c in message))


class CutShort(RuntimeError):
    """A run ended early through no fault of its input. What was finished has been kept."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """Return a sentence that offers the choice nearest to a mistyped word, or lists them."""
    known = sorted(choices)
    nearest = get_close_matches(word, known, n=1, cutoff=0.6)
    if nearest:
        return f"Did you mean '{nearest[0]}'?"
    if not known:
        return "There are none to choose from."
    more = ", ..." if len(known) > 12 else "."
    return f"Choose from: {', '.join(known[:12])}{more}"
