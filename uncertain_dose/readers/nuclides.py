"""Nuclide names as people write them."""

import re
import unicodedata

from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message
from uncertain_dose.readers.look_alikes import in_latin

#: Each form with its other spellings. A star stands for any ending of a Russian word.
_SPELLINGS = {
    "F": "fast|б|быстр*",
    "M": "moderate|п|промежуточн*",
    "S": "slow|медленн*",
    "aerosol": "particulate|аэрозол*",
    "elemental": "i2|molecular|элементарн*|молекулярн*",
    "organic": "ch3i|obt|organically bound|ост|органическ*|органически связанн*|органика",
    "gas": "noble gas|газ|газообразн*|ирг|инертный газ",
    "vapour": "vapor|пар|пары",
    "HTO": "water|tritiated water|вода|тритиевая вода|тритированная вода|оксид трития",
    "HT": "t2|hydrogen|водород",
    "CO2": "carbon dioxide|углекислый газ|диоксид углерода|двуокись углерода",
    "CO": "carbon monoxide|угарный газ|монооксид углерода",
    "methane": "ch4|ch3t|метан",
    "SO2": "sulphur dioxide|sulfur dioxide|диоксид серы",
    "CS2": "carbon disulphide|carbon disulfide|сероуглерод",
    "RuO4": "tetroxide|тетраоксид|тетроксид",
    "carbonyl": "карбонил",
}
#: Words that name another form for one element.
_SYNONYMS = {("H", "elemental"): "HT", ("H", "vapour"): "HTO", ("Hg", "elemental"): "vapour"}
_COMPOUNDS = {"HTO": "H-3 HTO", "HT": "H-3 HT", "14CO2": "C-14 CO2", "14CH4": "C-14 methane"}
_SYMBOL_FIRST = re.compile(r"(?P<symbol>[a-z]{1,2})[- ]*(?P<mass>\d{1,3})(?P<isomer>[mn]?)", re.I)
# "99mTc" is an isomer, while "99Mo" and "54mn" are not.
_MASS_FIRST = re.compile(
    r"(?P<mass>\d{1,3})(?P<isomer>m(?![nogd]$))?[- ]*(?P<symbol>[a-z]{1,2})", re.I
)
_FORM = re.compile(r"[ .,(]+(?:(?P<type>type|тип) +)?[(«]?(?P<form>[^\W\d][\w ]*)[)»]*", re.I)


def parse_nuclide(text: str) -> str:
    """Cs-137 from Cs137, 137Cs, ¹³⁷Cs and the like. A form may follow, as in "U-238 S"."""
    written = " ".join(unicodedata.normalize("NFKC", text).split())
    if whole := _name(written) or _COMPOUNDS.get(in_latin(written)):
        return whole
    for gap in re.finditer(r"[ .,(]+", written):
        name, tail = _name(written[: gap.start()]), _FORM.fullmatch(written, gap.start())
        if name and tail:
            form = _form(name, tail["form"].strip(), (tail["type"] or "").casefold())
            return f"{name} {_SYNONYMS.get((name.partition('-')[0], form), form)}"
    raise InputError(
        Message(
            "'{text}' is not a nuclide; write it as Cs-137, Tc-99m or 'I-131 elemental'", text=text
        )
    )


def _name(text: str) -> str | None:
    text = in_latin(text)
    match = _SYMBOL_FIRST.fullmatch(text) or _MASS_FIRST.fullmatch(text)
    if match is None:
        return None
    isomer = (match["isomer"] or "").lower()  # n is a second isomer
    return f"{match['symbol'].capitalize()}-{int(match['mass'])}{isomer}"


def _form(nuclide: str, word: str, prefix: str) -> str:
    if word.casefold() in ("m", "м"):
        return _letter_m(nuclide, word, prefix)
    readings = (word.casefold(), in_latin(word).casefold())
    for form, others in _SPELLINGS.items():
        pattern = f"{form.casefold()}|{others}".replace("*", r"\w*")
        if any(re.fullmatch(pattern, reading) for reading in readings):
            return form
    raise InputError(
        Message(
            "'{word}' after {nuclide} is not a form; leave it out, or write one of {forms}",
            word=word,
            nuclide=nuclide,
            forms=list(_SPELLINGS),
        )
    )


def _letter_m(nuclide: str, letter: str, prefix: str) -> str:
    """Latin M is the moderate type. Cyrillic М looks the same, and is the slow one."""
    if letter.islower() and not prefix:
        raise InputError(
            Message(
                'write "{nuclide}m" for the isomer, or "{nuclide} M" for the absorption type',
                nuclide=nuclide,
            )
        )
    if letter.isascii() == (prefix != "тип"):
        return "M" if letter.isascii() else "S"
    raise InputError(
        Message(
            "this letter can be read in two ways: Cyrillic М is the slow absorption type, and "
            'Latin M the moderate one. Write "{nuclide} S" for slow, or "{nuclide} moderate"',
            nuclide=nuclide,
        )
    )
