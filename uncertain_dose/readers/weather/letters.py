"""Stability classes that a file gives, in the guideline's letters or in Pasquill's."""

import re
from collections.abc import Iterable

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.errors import InputError, nearest
from uncertain_dose.messages import Message
from uncertain_dose.physics.stability import CLASSES, from_pasquill
from uncertain_dose.readers.look_alikes import in_latin
from uncertain_dose.readers.tables.table import Table

GUIDELINE, PASQUILL = "guideline", "pasquill"
UNSTATED = Message(
    "Classes E or F occur without G, and are read as the guideline's. Pasquill's E and F are its "
    "F and G: say which letters these are with --classes pasquill or guideline (study key classes)."
)
_CONVERTED = Message(
    "The classes are Pasquill's, so E is read as the guideline's F, and F and G as its G."
)
#: The names of each scheme, in lower case.
NAMES = {
    PASQUILL: r"pasquill?|паск[ву]ил+\w*|\bp-?g\b",
    GUIDELINE: r"guideline|\bt-?iem\b|\bт-?иэм\b|2\.6\.5\.010",
}
_OF_CLASSES = re.compile(
    r"stab|class|\bcat|letter|turner|усто[йи][чл]|стабильн|стратиф|класс|категор|т[её]рнер"
    r"|\bкуа\b|" + NAMES[PASQUILL]
)
_OF_OTHER = re.compile("cloud|precip|облак|облач|осадк|qual|качеств|accura|точност|опасност")
_DENIED = re.compile(r"\b(?:not|не) (?:по )?\S+")


def check_option(letters: str | None) -> str | None:
    """The scheme that the user names."""
    if letters is not None and letters.casefold() not in NAMES:
        raise InputError(
            Message(
                "--classes (study key classes) is '{text}'; {fix}",
                text=letters,
                fix=nearest(letters, NAMES),
            )
        )
    return letters and letters.casefold()


def named_in(texts: Iterable[str]) -> str | None:
    """The scheme that a heading or the titles name."""
    text = _DENIED.sub("", " ; ".join(texts).casefold().replace("_", " "))
    named = [scheme for scheme, names in NAMES.items() if re.search(names, text)]
    if len(named) > 1:
        raise InputError(
            Message(
                "both Pasquill's classes and the guideline's are named; put the line "
                "'# classes: pasquill' or '# classes: guideline' above the header"
            )
        )
    return named[0] if named else None


def stated(comments: Iterable[str], heading: str = "") -> str | None:
    """The scheme in a ``# classes:`` line, or else in the heading, or else in the titles."""
    titles = []
    for comment in comments:
        label, _, text = comment.casefold().partition(":")
        if label.strip() == "classes" and (scheme := named_in([text])):
            return scheme
        if label.strip() == "classes" and text.strip().isalpha():
            raise InputError(
                Message(
                    "'# {text}' is not known; {fix}",
                    text=comment[:60],
                    fix=nearest(text.strip(), NAMES),
                )
            )
        # A remark may speak of either scheme, and a file's name says nothing for certain.
        if label not in ("warning", "note") and _OF_CLASSES.search(comment.casefold()):
            titles.append(re.sub(r"Observations in [^;]+", "", comment))
    return named_in([heading]) or named_in(titles)


def settle(in_file: str | None, given: str | None) -> str | None:
    """The scheme of a file's letters, if the file or the user says."""
    if in_file and given and in_file != given:
        raise InputError(
            Message(
                "the file's classes are stated as '{stated}', but --classes (study key classes) "
                "is '{given}'; leave the option out, or correct the file",
                stated=in_file,
                given=given,
            )
        )
    return in_file or given


def columns(table: Table) -> dict[str, bool]:
    """The filled columns whose heading speaks of stability, and whether each holds letters."""
    return {
        name: any(_position(text) is not None for text in texts)
        for at, name in enumerate(table.header)
        if _OF_CLASSES.search(name.casefold().replace("_", " "))
        and not _OF_OTHER.search(name.casefold())
        and (texts := {row.cells[at] for row in table.rows} - {""})
    }


def position(text: str) -> float:
    """0 for A to 6 for G. A class between two, such as ``A-B``, lies halfway."""
    if (found := _position(text)) is None:
        raise InputError(
            Message("'{text}' is not a stability class; give a letter from A to G", text=text[:60])
        )
    return found


def _position(text: str) -> float | None:
    letters = re.sub(r"[-/\s]", "", in_latin(text.upper()))
    if len(letters) in (1, 2) and letters in "".join(CLASSES):
        return CLASSES.index(letters[0]) + (len(letters) - 1) / 2
    return None


def in_guideline(positions: Array, is_pasquill: Array | bool) -> list[Array]:
    """The guideline's class for each half of an observation; the two differ only for ``A-B``."""
    halves = np.floor(positions).astype(int), np.ceil(positions).astype(int)
    return [np.where(is_pasquill, from_pasquill(half), half) for half in halves]


def notes(schemes: Iterable[str | None]) -> list[Message]:
    """Say that letters were converted."""
    return [_CONVERTED] if PASQUILL in schemes else []


def doubts(unstated: Array) -> list[Message]:
    """Warn if classes of no stated scheme end where Pasquill's do."""
    highest = np.ceil(unstated.max(initial=0))
    return [UNSTATED] if CLASSES[int(highest)] in "EF" else []
