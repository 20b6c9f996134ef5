"""The gettext catalogues in `locale`, a folder for each language."""

import gettext
import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

LOCALE = Path(__file__).parents[1] / "locale"
#: Spaces at which a line must not end. A verdict that lost its "не" would read as its opposite.
_NO_BREAK = re.compile(
    r" (?=[%—])|(?<=№) |(?<=\b[Нн]е) (?=соотв|более|менее)|(?<=\bп\.) |(?<=\bP) |(?<=\bP =) "
)
_QUOTED = r'(?:".*"\n)+'
_ENTRY = re.compile(
    rf"^(#,.*\bfuzzy\b.*\n(?:#.*\n)*)?(?:msgctxt ({_QUOTED}))?msgid ({_QUOTED})"
    rf"(?:msgid_plural ({_QUOTED}))?((?:msgstr\S* {_QUOTED})+)",
    re.MULTILINE,
)


@dataclass(frozen=True)
class Entry:
    context: str
    #: The English, with its plural if it has one.
    ids: tuple[str, ...]
    #: The translation in each of its forms; none if it is unfinished.
    forms: tuple[str, ...]


def languages() -> tuple[str, ...]:
    return ("en", *sorted(folder.name for folder in LOCALE.iterdir() if folder.is_dir()))


@cache
def entries(code: str) -> list[Entry]:
    """All of a language's .po files. Nothing is compiled from them, so nothing can be out of date.

    Babel, which writes them, takes ten times as long to read them, and each worker reads them anew.
    """
    found = []
    for path in sorted((LOCALE / code).glob("*.po")):
        for fuzzy, context, one, many, rest in _ENTRY.findall(path.read_text("utf-8") + "\n"):
            ids = tuple(_unquoted(each) for each in (one, many) if each)
            forms = tuple(map(_unquoted, re.findall(rf"msgstr\S* ({_QUOTED})", rest)))
            found.append(Entry(_unquoted(context), ids, forms if all(forms) and not fuzzy else ()))
    return found


def _unquoted(lines: str) -> str:
    text = lines[1:-2].replace('"\n"', "")
    return json.loads(f'"{text}"', strict=False) if "\\" in text else text


@cache
def _translations(code: str) -> dict[tuple[str, str], tuple[str, ...]]:
    return {(e.context, e.ids[0]): e.forms for e in reversed(entries(code)) if e.forms}


@cache
def _plural_rule(code: str) -> Callable[[int], int]:
    (header,) = _translations(code)["", ""]
    return gettext.c2py(re.findall(r"\bplural=([^;]+)", header)[0])


@cache
def template(code: str, id: str, context: str = "", plural_id: str = "", count: int = 1) -> str:
    """The wording of a message in a language, with its fields still to be filled in."""
    if id and (forms := _translations(code).get((context, id))):
        found = forms[_plural_rule(code)(count) if plural_id and len(forms) > 1 else 0]
    else:
        found = plural_id if plural_id and count != 1 else id
    return _NO_BREAK.sub("\u00a0", found)
