"""Errors that a user can act on: each names the place and the fix."""

import errno
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches
from os import PathLike

from uncertain_dose.messages import Message, Text, first_few, plural, term

_NUCLIDE = re.compile(r"\b[A-Z][a-z]?-\d{1,3}m?\b")
_MOST_CHOICES, _MOST_FAULTS = 20, 100
_CAUSES = {
    errno.EACCES: Message("access is denied; check the permissions, and close the file elsewhere"),
    errno.EDQUOT: Message("the disk quota is used up; free some space"),
    errno.EEXIST: Message("a file of this name is in the way; choose another name"),
    errno.EFBIG: Message("the file is too large for this disk or this account"),
    errno.EIO: Message("the disk failed to read or to write"),
    errno.EISDIR: Message("this is a folder; name a file"),
    errno.EMFILE: Message("too many files are open; ask for fewer --jobs"),
    errno.ENAMETOOLONG: Message("the name is too long; choose a shorter one"),
    errno.ENOENT: Message("there is no such file or folder"),
    errno.ENOSPC: Message("no space is left on the disk; free some"),
    errno.ENOTDIR: Message("a part of this path is a file, not a folder; choose another path"),
    errno.EPIPE: Message("the program that was reading the output has closed it"),
    errno.EROFS: Message("the disk is read-only; write to another one"),
}
_CAUSES[errno.EPERM] = _CAUSES[errno.EACCES]

#: A file, a key, or a message such as "line 3".
Place = Text | PathLike[str]


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong, and where: from the file inwards."""

    text: Text
    places: tuple[Text, ...] = ()

    def inside(self, place: Place) -> "Fault":
        return Fault(self.text, (place if isinstance(place, Message) else str(place), *self.places))


class InputError(ValueError):
    """Something the user gave cannot be used. The command line prints it and exits with 2."""

    def __init__(self, *faults: Text | Fault, at: Place = "") -> None:
        found = (each if isinstance(each, Fault) else Fault(each) for each in faults)
        super().__init__()
        self.faults = tuple(fault.inside(at) if at else fault for fault in found)

    @property
    def args(self) -> tuple[str]:
        """The whole text, as any `ValueError` has it. It is worded only when it is read."""
        return (str(self),)

    @args.setter
    def args(self, texts: Iterable[object]) -> None:
        self.faults = tuple(Fault(str(text)) for text in texts)

    @property
    def message(self) -> Text:
        """The fault after its place, or a numbered list of them."""
        if len(self.faults) < 2:
            return _placed(self.faults[0].places, self.faults[0].text) if self.faults else ""
        shared = self.faults[0].places[:1]
        shared = shared if all(each.places[:1] == shared for each in self.faults) else ()
        shown = self.faults if len(self.faults) <= _MOST_FAULTS else self.faults[:_MOST_FAULTS]
        lines = [
            term(
                "layout",
                "{number}. {text}",
                number=n,
                text=_placed(f.places[len(shared) :], f.text),
            )
            for n, f in enumerate(shown, 1)
        ]
        if left := len(self.faults) - len(shown):
            lines.append(
                plural("{count} more is not shown.", "{count} more are not shown.", count=left)
            )
        heading = plural(
            "{count} fault was found.", "{count} faults were found.", count=len(self.faults)
        )
        return _placed(shared, term("layout", "{lines:lines}", lines=[heading, *lines]))

    def __str__(self) -> str:
        return str(self.message)

    def __reduce__(self) -> tuple[object, ...]:
        """A worker sends the faults, so that the reader's language can still be chosen."""
        return type(self), self.faults, vars(self)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({str(self)!r})"


class RunError(RuntimeError):
    """A run stopped for a reason outside the study, such as a dead worker or a full disk."""


def _placed(places: tuple[Text, ...], text: Text) -> Text:
    for place in reversed(places):
        text = term("layout", "{place}: {text}", place=place, text=text)
    return text


@contextmanager
def located(place: Place) -> Iterator[None]:
    """Put `place` in front of any `InputError` raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(*error.faults, at=place) from None


class Faults:
    """Gathers independent faults, so that a user hears of all of them at once."""

    def __init__(self) -> None:
        self.found: list[Fault] = []
        #: Whether every part was run to its end.
        self.is_whole = True

    def add(self, *faults: Fault) -> None:
        self.found += [fault for fault in dict.fromkeys(faults) if fault not in self.found]

    @contextmanager
    def part(self, at: Place = "", *, needed: bool = True) -> Iterator[None]:
        """A piece of work whose fault does not stop the pieces after it.

        Once a fault is known, a piece may trip over what that left undone. This is not reported:
        if it has a cause of its own, it shows when the known faults are mended. A mere check, which
        leaves nothing undone, is not `needed`.
        """
        try:
            yield
        except InputError as error:
            self.add(*InputError(*error.faults, at=at).faults)
            self.is_whole &= not needed
        except Exception:
            if not self.found:
                raise
            self.is_whole &= not needed

    def raise_any(self) -> None:
        if self.found:
            raise InputError(*self.found)


def cause_of(error: OSError) -> Message:
    """Why the operating system refused, in the reader's language where the cause is a usual one."""
    unusual = Message("the operating system refused an operation: {detail}", detail=str(error))
    return _CAUSES.get(error.errno or 0, unusual)


def closest(word: str, choices: Iterable[str]) -> str | None:
    """The choice that `word` may be a misspelling of, in any letter case."""
    known = {choice.casefold(): choice for choice in choices}
    if nuclide := _NUCLIDE.search(word):  # another nuclide is no misspelling, however like it looks
        known = {k: v for k, v in known.items() if _NUCLIDE.findall(v)[:1] == [nuclide[0]]}
    return next((known[key] for key in get_close_matches(word.casefold(), known, n=1)), None)


def nearest(word: str, choices: Iterable[str]) -> Message:
    """The fix for a word that is not among `choices`: the closest one, or the list."""
    known = list({choice.casefold(): choice for choice in choices}.values())
    if close := closest(word, known):
        return Message("did you mean '{word}'?", word=close)
    if not known:
        return Message("there is nothing to choose from here")
    return Message("choose from {choices}", choices=first_few(known, _MOST_CHOICES))
