"""What a heading, a title or a cell says of a unit. `units` alone knows their sizes."""

import math
import re
from collections.abc import Iterable

from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message, Unit
from uncertain_dose.readers import units
from uncertain_dose.readers.numbers import parse_number

#: The way out of every refusal here.
OVERRULE = Message("write table_units = false to read every cell in `unit`")

_AMOUNTS = {
    **{mass: mass for mass in ("pg", "ng", "ug", "mg", "g", "пг", "нг", "мкг", "мг", "г")},
    **{"μg": "ug", "mcg": "ug", "mkg": "ug", "microgram": "ug", "micrograms": "ug"},
    **{"milligram": "mg", "milligrams": "mg", "bq": "Bq", "kbq": "kBq", "бк": "Bq"},
}
_CARRIERS = {
    **{"m3": "m3", "м3": "m3", "m³": "m3", "м³": "m3", "m^3": "m3", "м^3": "m3", "куб.м": "m3"},
    **{"куб. м": "m3", "dm3": "L", "дм3": "L", "l": "L", "л": "L", "ml": "mL", "kg": "kg"},
    **{"куб.дм": "L", "куб. дм": "L", "дм куб": "L", "м куб": "m3"},
    **{"кг": "kg", "g": "g", "г": "g"},
}
#: Concentrations as exports and variable names spell them: UG/L, ug_m3, ugm3, мг/куб.м.
_CONCENTRATION = re.compile(
    rf"(?<![^\W_])({'|'.join(_AMOUNTS)})(?:\s*/\s*|[ _.](?:per[ _]|на )?|(?<=[^\W\d_]g))"
    rf"({'|'.join(map(re.escape, _CARRIERS))})(?![^\W_]|[-⁻^])",
    re.IGNORECASE,
)
_PREFIXES = {
    **{"k": "k", "к": "k", "кило": "k", "kilo": "k", "мега": "M", "mega": "M", "милли": "m"},
    **{"g": "G", "г": "G", "гига": "G", "giga": "G", "t": "T", "т": "T", "тера": "T", "tera": "T"},
    **{"milli": "m", "пета": "P", "peta": "P", "": ""},
}
#: Activities in capitals or in words: ГБК, терабеккерелях, curies.
_ACTIVITY = re.compile(
    rf"\b({'|'.join(_PREFIXES)}|[mм])(?:(bq|бк|becquerels?|беккерел\w*)|curies?|кюри)\b",
    re.IGNORECASE,
)
_PER = re.compile(
    r"(?:\s*/\s*| (?:в|за|per) )(год|сут\w*|мес\w*|кв|квартал|полугодие|year|day|month|quarter)\b",
    re.IGNORECASE,
)
_PER_PERSON = re.compile(r"(?:/|(?<=[гл]) на | per )(?:чел\w*\.?|person|capita)(?=/| в | per )")
_HEADING = re.compile(r"(.*?)\s*(?:,\s*(.+)|\((.+)\)|\[(.+)\]| (?:в|in) (\S+/\S+))?")
_YEAR = re.compile(r"\b(?:19|20)\d\d(?: ?(?:гг?|год\w*)\b\.?|\b)")
#: A number in a title, with its unit, is a limit or a total and says nothing of the cells.
_QUANTITY = re.compile(
    r"(?<![\w^*×·.,+−-])(?!1(?:0+|0\d\d?)?(?![\d.,]\d)[eEЕ·×*^⁰¹²³⁴⁵⁶⁷⁸⁹⁻-])\d+(?:[.,]\d+)?"
    r"(?:[eEЕ][-+]?\d+| ?[·×*xх] ?10\S+)? ?(?:(?:тыс|млн|млрд|thousand|million)\.? )?[^\W\d]\S*"
)
LIMIT = re.compile(
    r"[=≤<]|\b(?:П?Д[ВСК]|предел|норм|квот|итог|всего|фон\b|limit|quota|total|lo[dq]\b|mcl\b)", re.I
)
_COMPOUND = re.compile(r"/| (?:в|за|per) |[^\W\d]\^?[-⁻−][1-3¹²³]")
_OF_A_LIMIT = r"(?:дол[яие]\w*|%|процент\w+) (?:от )?П?Д[КВС]"
#: A note that only states a unit or a multiplier: "ТБк", "значение в ТБк/год", "×10^3".
_NOTE = re.compile(
    r"(?:(?:\w+ ){0,3}?(?:в|in) |(?:ед\w*\.?|units?):? )?(\S+(?: \S+){0,2}?)\.?", re.I
)
#: Plainly a unit, though not one that converts.
_FOREIGN = re.compile(
    rf"(?<![^\W_])(?:pp[mbt]v?|млн-1|{_OF_A_LIMIT}|ед\.? ПДК|[µμumn]g|мк?г|нг"
    r"|[^\W\d_]{0,2}(?:g|г|Bq|Бк|Ci|Ки|Sv|Зв|mol|моль)(?=\s*/))(?![^\W_])(?:\s*/\s*[^\s,;)\]]+)?"
    r"|(?i:\w+ ?/ ?(?:[mdмд]?[lл]|[dд]?[mм][3³]|kg|кг)\b|\w+grams? per \w+|\w+грамм\w* на \w+)"
    r"|(?<![\d ]) ?[%‰]|(?<=, )ПДК$|(?<=\()ПДК(?=\))"
)
_FACTOR = re.compile(
    r"(?<![\d.,A-WYZa-wyz-])10 ?(?:\^|\*\*|[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]|[-−]\d\d?(?![\d-]))"
    r"|\b1?[eEЕ][-+]\d|(?:\b|[xх])1[eE]\d"
    r"|[×*·] ?10+\b|\b[xх] ?10+\b|(?:(?<=[,(])|(?<=, )|(?<= в )|(?<= in ))10(?:[369]|12|00+) (?=\w)"
    r"|(?i:\b(?:тыс|тысяч\w*|млн|млрд|милли(?:он|ард)\w*|thousands?|[mb]illions?)\b)"
)
_POWER = re.compile(
    r"(?<![\d.,])(?<!\d[·×*xх])(?<!\d [·×*xх] )(?:[·×*xх] ?|(?<![·×*xх]))"
    r"(10 ?(?:\^|\*\*) ?(?:[-+−]?\d\d?|\([-+−]?\d\d?\))|10⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]{1,2}|1[eEЕ][-+]?\d\d?)"
)
#: A source's name, such as "Stack H1", "Труба Е-2" or "блоки 10-12", is no period or multiplier.
NAME = re.compile(
    r"\b(?:stack|vent|outfall|building|block|well|труб|блок|цех|корпус|выпуск|источник|скв)\w{0,5}\.?"
    r" (?:№ ?)?(?:[^\W\dxх]-?\d+|\d+-\d+)\b(?! ?\d| \S+/)",
    re.IGNORECASE,
)


def split_heading(heading: str) -> tuple[str, str]:
    """The name in a heading such as "Выброс, ГБк/год", and what may be its unit."""
    match = _HEADING.fullmatch(" ".join(heading[:500].split()))
    assert match is not None
    return match[1], next(filter(None, match.groups()[1:]), "")


def respelled(text: str) -> str:
    """`text` with its units spelled as `units` knows them. The case of an M is never guessed."""

    def concentration(match: re.Match[str]) -> str:
        amount = match[1] if match[1] in ("Mg", "Мг") else _AMOUNTS[match[1].casefold()]
        return f" {amount}/{_CARRIERS[match[2].casefold()]}"

    def activity(match: re.Match[str]) -> str:
        prefix = _PREFIXES.get(match[1].casefold(), "M" if match[1].isupper() else "m")
        # MBQ/L is as likely milli as mega.
        is_open = prefix in ("m", "M") and re.match(
            r"/[lлmмkкdд](?!ес|onth)", match.string[match.end() :], re.I
        )
        return (
            match[0]
            if is_open or units.is_unit(match[0])
            else prefix + ("Bq" if match[2] else "Ci")
        )

    text = re.sub(r"(?<=[a-z]{3})(?=[MGTP]Bq)", " ", text)
    text = _ACTIVITY.sub(activity, _PER_PERSON.sub("", text))
    text = _PER.sub(lambda per: f"/{per[1].lower()}", text)
    return _CONCENTRATION.sub(concentration, text).strip()


def known(unit: str) -> str:
    """`unit` as it is written, unless only its respelling can be read."""
    return respelled(unit) if units.is_unit(respelled(unit)) and not units.is_unit(unit) else unit


def as_rate(stated: str, key: str) -> str:
    """An amount such as ГБк is per the time that the study's `unit` gives. Others stay as is."""
    amount, _, time = respelled(key).partition("/")
    is_amount = units.is_unit(time, "s") and units.is_unit(known(stated), amount)
    return f"{known(stated)}/{time}" if is_amount else stated


def same(first: str, second: str, unit: str) -> bool:
    """Whether two units, both of the kind of `unit`, are of one size."""
    return math.isclose(units.convert(1, first, unit), units.convert(1, second, unit))


def _tidied(text: str) -> str:
    text = re.sub(r"\s*/\s*", "/", respelled(_YEAR.sub(" ", text))).replace("_", " ")
    return " ".join(text.split())


def _phrases(text: str, unit: str) -> list[str]:
    """The longest runs of words in `text` that spell a unit."""
    words = re.findall(r"(?:/\([^()]*\)|[^\s,;:()\[\]])+|[,;:()\[\]]", _tidied(text))
    found, start = [], 0
    while start < len(words):
        for end in range(min(start + 4, len(words)), start, -1):
            phrase = " ".join(words[start:end]).rstrip(".")
            if phrase[:1] in "()1" or units.MULTIPLE.fullmatch(phrase) or not units.is_unit(phrase):
                continue
            # A lone "m", "Pa" or "A" may be a name. It counts at the end, if of the right kind.
            closes = start > 0 and words[end : end + 1] in ([], [")"], ["]"])
            if units.is_unit(phrase, unit):
                is_meant = closes or bool(_COMPOUND.search(phrase))
            else:
                is_meant = "/" in words[start] and end == start + 1
            if is_meant:
                found.append(phrase)
                start = end - 1
                break
        start += 1
    return found


def any_unit(text: str) -> str:
    """The first unit in `text` that could hardly be anything else, of whatever kind."""
    return next(iter(_phrases(text, "Bq/a")), "") if _COMPOUND.search(text) else ""


def refuse_multiplier(text: str, own: Iterable[str] = ()) -> None:
    """Refuse any multiplier but a word that opens one of the text's `own` units."""
    if _FACTOR.search(_without_multiples(NAME.sub(" ", text), own)):
        raise InputError(
            Message(
                "'{text}' holds a multiplier, which may have been applied or be still to apply; "
                "write the values in full, or {overrule}",
                text=text[:100],
                overrule=OVERRULE,
            )
        )


def spells(text: str, written: str) -> bool:
    """Whether a text's power of ten and its unit, as in "10^9 Бк/год", make the unit `written`."""
    if not (power := _POWER.search(text)) or not units.is_unit(written := known(written)):
        return False
    rest = _QUANTITY.sub(" ", _YEAR.sub(" ", f"{text[: power.start()]} {text[power.end() :]}"))
    sizes = [
        units.convert(1, written, unit) if units.is_unit(unit, written) else math.nan
        for unit in _stated(rest, written, written)
    ]
    factor = parse_number(power[1])
    # "A·10⁻⁹, Бк" may head the activity times 10⁻⁹, and then the study's unit tells which it is.
    factors = (factor, 1 / factor) if text[power.end() :].startswith(",") else (factor,)
    others = [size for size in sizes if not math.isclose(size, 1)]
    agree = any(all(math.isclose(size, each) for size in others) for each in factors)
    return bool(others) and agree and not _FACTOR.search(rest)


def concentration_in(titles: Iterable[str], written: str) -> tuple[str, str] | None:
    """A title and its activity per volume or mass, if no title gives the releases their unit."""
    titles = [title for title in titles if units.is_unit(known(written), "Bq/a")]
    if any(_stated(title, written, known(written)) for title in titles):
        return None
    for title in (title for title in titles if not LIMIT.search(title)):
        for unit in _phrases(_QUANTITY.sub(" ", _YEAR.sub(" ", title[:500])), "Bq/m3"):
            if units.is_unit(unit, "Bq/m3") or units.is_unit(unit, "Bq/kg"):
                return title, unit
    return None


def _without_multiples(text: str, phrases: Iterable[str]) -> str:
    """`text` less those of its units that open with a word such as "тыс.", which is part of them.

    After a number, a sign or "per", the word may mean something else, and stays.
    """
    for phrase in filter(units.MULTIPLE.match, phrases):
        alone = rf"(^|[,;:(\[]|(?<!\bна)(?<!\bper)(?<=[^\W\d_]) ) *{re.escape(phrase)}"
        text = re.sub(alone, r"\1", _tidied(text), count=1)
    return text


def unit_in(text: str, unit: str) -> str:
    """The unit that a heading states, or nothing. It must convert to `unit`."""
    found = _phrases(text, unit)
    fitting = [phrase for phrase in found if units.is_unit(phrase, unit)]
    refuse_multiplier(text, fitting)
    if not fitting and (foreign := found or _FOREIGN.findall(respelled(text))):
        return checked(foreign[0].strip(), unit)
    if not all(same(fitting[0], other, unit) for other in fitting):
        raise InputError(
            Message(
                "'{text}' states several units; keep one, or {overrule}",
                text=text,
                overrule=OVERRULE,
            )
        )
    return fitting[0] if fitting else ""


def checked(stated: str, unit: str) -> str:
    """A unit from the table, if it converts to `unit`."""
    try:
        units.convert(1, stated := stated if stated == unit else respelled(stated), unit)
    except InputError as error:
        raise InputError(
            Message(
                "{fault}. Convert the values, or {overrule}", fault=error.message, overrule=OVERRULE
            )
        ) from None
    return stated


def is_unit(cell: str) -> bool:
    """Whether a cell holds a unit that could hardly be anything else."""
    text = respelled(cell)
    return bool(_COMPOUND.search(text) and units.is_unit(text)) or bool(_FOREIGN.fullmatch(text))


def unit_in_note(note: str, unit: str) -> str:
    """The unit that a row's note gives to a number of the kind of `unit`, or nothing."""
    found = _NOTE.fullmatch(note.strip("()[] "))
    if not found or LIMIT.search(note) or not re.search(r"/|10|Бк|Bq|Ки|Ci| (?:в|per) ", note):
        return ""
    if re.fullmatch(r"[×*·xх] ?10\S*", found[1]):
        refuse_multiplier(found[1])
    stated = as_rate(known(found[1]), unit)
    return stated if not stated[0].isdigit() and units.is_unit(stated, unit) else ""


def check_title(title: str, written: str, unit: str, *, only_multiplier: bool = False) -> None:
    """A title may be about another column, so its unit is never taken, but it must not differ."""
    if spells(title[:500], written):
        return
    text = re.sub(r"\b(?:Mg|Мг)(?= ?/)", "mg", _YEAR.sub(" ", title[:500].replace("_", " ")))
    fitting = [phrase for phrase in _phrases(text, unit) if units.is_unit(phrase, unit)]
    multiples = filter(units.MULTIPLE.match, fitting)
    text = _without_multiples(text, [each for each in multiples if same(each, written, unit)])
    for factor in _FACTOR.finditer(text):
        start = re.search(r"(?:\d[\d.,]* ?[·×*xх]? ?)?$", text[: factor.start()])
        if start and start[0].strip(" ·×*xх") not in ("", "1"):
            continue
        after = re.sub(r"^[-+−\d⁰¹²³⁴⁵⁶⁷⁸⁹^*().,\s]*", "", text[factor.end() :])
        is_range = re.fullmatch(r"10 ?[-−]\d+|10\d+ ", factor[0])
        if re.fullmatch(r"[EЕ]-\d", factor[0]):  # after a plain word, the name of a stack
            is_range = re.search(
                r"(?<![\w/])(?!.?(?:Бк|Bq))[^\W\d]{3,}\.? $", text[: factor.start()]
            )
        if _stated(after.partition(" ")[0], written, unit) or not (after[:1].isalpha() or is_range):
            refuse_multiplier(title)
    # "Block 2 TBq/a" holds no quantity, so a whole number needs a word that makes it one.
    is_limit = LIMIT.search(text)
    text = _QUANTITY.sub(
        lambda q: q[0] if re.match(r"\d+ \D", q[0]) and not is_limit else " ", text
    )
    found = [] if only_multiplier else _stated(text, written, unit)
    if not (found or only_multiplier):
        found = re.findall(rf"(?:[,(] ?| в )({_OF_A_LIMIT})\)?\.?$", title)
    differing = [u for u in found if not (units.is_unit(u, unit) and same(u, written, unit))]
    # After the values' own unit, another may be that of a limit.
    own = _COMPOUND.search(text)
    if differing and not (LIMIT.search(text, own.end() if own else 0) and differing[0] != found[0]):
        raise another_unit(title, differing[0], written)


def another_unit(title: str, other: str, written: str) -> InputError:
    """The fault of a title that contradicts the unit of the values."""
    return InputError(
        Message(
            "the title '{title}' states another unit: {other}, where the values would be read "
            "in {written}; correct one of them, or {overrule}",
            title=title[:100],
            other=Unit(other),
            written=Unit(written),
            overrule=OVERRULE,
        )
    )


def _stated(title: str, written: str, unit: str) -> list[str]:
    """The units in a title that may be meant for numbers in `written`."""
    found = [p for p in _phrases(title, unit) if _COMPOUND.search(p) and units.is_unit(p, unit)]
    for part in re.findall(r"\bpp([mbt])\b", title, re.I):  # of water or of a solid
        amount = {"m": "mg", "b": "ug", "t": "ng"}[part.lower()]
        found += [u for u in (f"{amount}/L", f"{amount}/kg") if units.is_unit(u, unit)]
    title = respelled(title)
    last = re.search(r"[,(] ?(\w+)\)?$", title)
    for word in re.findall(r"\w+(?:/\w+)?", re.sub(r"\s*/\s*", "/", title)):
        amount, _, time = word.partition("/")
        if (rate := as_rate(amount, written)) == amount or any(word in p for p in found):
            continue
        if _PER.fullmatch(f"/{time}"):  # a month or a quarter, which have no fixed length
            found.append(word)
        elif units.is_unit(amount, "Bq"):  # ГБк/г is a year's as often as a gram's
            found += [rate] * (time in ("", "г") or not units.is_unit(word))
        elif last and last[1] == word:  # elsewhere г, т and л are common abbreviations
            found.append(rate)
    return found
