"""Find the message behind a finished English text. This is for reading old files only."""

import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import cache
from string import Formatter
from typing import Any

from uncertain_dose.messages.catalogues import entries, languages
from uncertain_dose.messages.language import ENGLISH
from uncertain_dose.messages.message import Message, Text, Unit, about, term

_NUMBER = r"[-+]?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?%?"
#: Out of their context these are something else: S is sulphur, and a is no year.
_SYMBOL = re.compile(r"[^a-z]*|.?.?|[A-Z][a-z]?-\d+m?")
#: Fewer letters than this, as in "{a} to {b}", fit many a text by chance. The fields of such a
#: message must be known texts or names, and no unknown phrase.
_DISTINCTIVE = 20
_PHRASE = re.compile(r"[a-z]{2} [a-z]{2}")


@dataclass(frozen=True)
class _Pattern:
    """One English form of a message with fields."""

    blank: Message
    #: Compiled only for a text that holds all of the `literals`.
    regex: str
    #: The name, format and conversion of each group.
    fields: tuple[tuple[str, str, str | None], ...]
    literals: tuple[str, ...]


def _filled(blank: Message, fields: dict[str, Any]) -> Message:
    message = Message(blank.id, **fields)
    vars(message).update(plural_id=blank.plural_id, context=blank.context)
    return message


@cache
def _known() -> tuple[dict[str, dict[str, Message]], list[_Pattern]]:
    """Messages without fields by text and context, and the others with the wordiest first."""
    exact: dict[str, dict[str, Message]] = {}
    patterns: list[_Pattern] = []
    known = {(e.context, e.ids) for code in languages() for e in entries(code) if e.ids[0]}
    for context, forms in sorted(known):
        blank = Message(forms[0])
        vars(blank).update(plural_id="".join(forms[1:]), context=context)
        for form in forms:
            parts = list(Formatter().parse(form))
            fields = tuple((name, spec or "", how) for _, name, spec, how in parts if name)
            literals = tuple(literal for literal, *_ in parts)
            if not fields:
                if context != "unit":
                    message = _filled(blank, {"count": 1} if forms[1:] else {})
                    exact.setdefault("".join(literals), {})[context] = message
            elif re.search("[A-Za-z]{2}", "".join(literals)):
                regex = "".join(
                    re.escape(literal) + (_group(name, spec or "") if name else "")
                    for literal, name, spec, _ in parts
                )
                patterns.append(_Pattern(blank, regex, fields, literals))
    return exact, sorted(patterns, key=lambda each: -len("".join(each.literals)))


def _group(name: str, spec: str) -> str:
    is_number = name == "count" or spec[-1:] in tuple("defg%,")
    return f"({_NUMBER}(?:, {_NUMBER})*)" if is_number else "(.+?)"


def recognised(text: str, keep: Collection[str] = (), context: str = "") -> Text:
    """The message that reads as `text` in English, or else `text` itself.

    `keep` holds the user's names, which stay as written even where they are words of ours.
    A term of `context` is preferred to any other that English spells the same.
    """
    exact, patterns = _known()
    if text in keep:
        return text
    if context in exact.get(text, ()):
        return exact[text][context]
    if _SYMBOL.fullmatch(text):
        return text
    if text in exact:
        return next(iter(exact[text].values()))
    title, colon, subjects = text.partition(": ")
    heading = recognised(title, keep) if colon else title
    for pattern in patterns:
        # A field must not swallow a title's subjects.
        may_match = isinstance(heading, str) or colon in "".join(pattern.literals)
        if may_match and (message := _matched(pattern, text, keep)):
            return message
    if isinstance(heading, Message):
        return about(heading, _listed(subjects, keep))
    return _by_parts(text, keep)


def _matched(pattern: _Pattern, text: str, keep: Collection[str]) -> Message | None:
    match = all(part in text for part in pattern.literals) and re.fullmatch(
        pattern.regex, text, re.DOTALL
    )
    if not match:
        return None
    fields: dict[str, Any] = {"count": 1} if pattern.blank.plural_id else {}
    for (name, spec, conversion), written in zip(pattern.fields, match.groups(), strict=True):
        fields[name] = written if conversion else _value(written, name, spec, keep)
    if len("".join(pattern.literals)) < _DISTINCTIVE and any(
        isinstance(value, str) and value not in keep and _PHRASE.search(value)
        for value in fields.values()
    ):
        return None
    message = _filled(pattern.blank, fields)
    with suppress(ValueError, TypeError, KeyError):  # a field of another kind than its format
        if ENGLISH.plain(message) == text:
            return message
    return None


def _by_parts(text: str, keep: Collection[str]) -> Text:
    """Sentences, sources, and the parts of a source were laid side by side."""
    exact, _ = _known()
    sentences = [gap.span() for gap in re.finditer(r"(?<=\.) (?=[A-Z])", text)]
    for end, start in reversed(sentences):
        if text[:end] in exact or end == sentences[0][0]:
            parts = {"first": recognised(text[:end], keep), "rest": recognised(text[start:], keep)}
            if any(isinstance(part, Message) for part in parts.values()):
                return term("layout", "{first} {rest}", **parts)
    form = re.fullmatch(r"(.+) \((\w+)\)", text)  # of a nuclide, after the table's name
    if form and isinstance(source := recognised(form[1], keep), Message):
        return term("layout", "{source} ({form})", source=source, form=form[2])
    for mark, layout in (("; ", "{first}; {rest}"), (", ", "{first}, {rest}")):
        first, found, rest = text.partition(mark)
        if found:
            parts = {"first": recognised(first, keep), "rest": recognised(rest, keep)}
            if any(isinstance(part, Message) for part in parts.values()):
                return term("layout", layout, **parts)
    return text


def _listed(written: str, keep: Collection[str]) -> Text:
    """A key that is one of our terms was written with its underscores."""
    items: list[Text] = []
    for item in [written] if written in keep else written.split(", "):
        found = item if item in keep else recognised(item.replace("_", " "), keep)
        items.append(item if isinstance(found, str) else found)
    return term("layout", "{items}", items=items)


def _value(written: str, name: str, spec: str, keep: Collection[str]) -> Any:
    if written in keep:
        return written
    if re.fullmatch(_NUMBER, written):
        digits = written.replace(",", "")
        if digits.endswith("%"):
            return float(digits[:-1]) / 100 if spec.endswith("%") else written
        number = int(digits) if re.fullmatch(r"-?\d+", digits) else float(digits)
        is_as_written = spec or format(number, "g" if isinstance(number, float) else "") == written
        return number if is_as_written else written
    if re.fullmatch(r"\d{4}-\d\d-\d\d", written):
        with suppress(ValueError):
            return date.fromisoformat(written)
    if name.endswith("unit"):
        return Unit(written)
    if re.fullmatch("[NESW]{1,3}", written) and re.search("sector|direction", name):
        return term("compass", written)
    if spec in ("and", "or") or re.fullmatch(rf"{_NUMBER}(, {_NUMBER})+", written):
        items = re.split(", | and | or ", written)
        return [_value(item, name, "" if spec in ("and", "or") else spec, keep) for item in items]
    return recognised(written, keep)
