"""Noise, vibration or a field. Levels in decibels add as energies, others as they are."""

import math
import re
from dataclasses import replace
from typing import Any

from uncertain_dose.errors import located
from uncertain_dose.messages import Message, term
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.compliance import ranges
from uncertain_dose.models.compliance.items import Item, add_test
from uncertain_dose.models.compliance.sections import Level, Physical
from uncertain_dose.models.compliance.terms import Term, error_factor
from uncertain_dose.models.faulty import Faulty, NoValueError
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.physics import hygiene
from uncertain_dose.sampling.parameters import ANY, NON_NEGATIVE, POSITIVE

#: Any weighting or reference: dB(A), dBC, дБ А, dBµV/m.
_DECIBELS = re.compile(r"\b(db|дб|decibel|децибел)", re.IGNORECASE)


def physical_item(book: Builder, name: str, factor: Physical) -> Item:
    unit = "dB" if _DECIBELS.search(factor.unit) else factor.unit
    key, limit, terms = f"physical.{name}.limit", math.nan, []
    with book.part():
        with located(key):
            limit = book.reader.number(_written(factor.limit), unit)
            POSITIVE.check(limit)
        if unit == "dB":
            book.check_plausible(key, limit, unit, ranges.DECIBELS)
    for source, level in factor.sources.items():
        with book.part():
            terms.append(_term(book, name, source, level, unit))
    return add_test(book, Item(name, name, limit, unit, Message("ПДУ")), {"": 1.0}, terms)


def _written(raw: Any) -> Any:
    """A value that the schema left unread, unless its key is at fault."""
    if isinstance(raw, Faulty):
        raise NoValueError
    return raw


def _term(book: Builder, name: str, source: str, raw: Level, unit: str) -> Term:
    place, in_decibels = f"physical.{name}.sources.{source}", unit == "dB"
    value, spread = f"{place}.level", f"{place}.uncertainty"
    quantity = Quantity(term("of noise or a field", "Level"), unit, "levels").about(name, source)
    if in_decibels:
        quantity = quantity.but(range=ANY, plausible=ranges.DECIBELS)
    level = math.nan
    with book.part():
        with located(value):
            given = replace(book.reader.value(_written(raw.level), unit), place=value)
            if not in_decibels:
                POSITIVE.check(given.nominal)
        level = book.parameters[book.add(value, quantity, given)].nominal
    with located(spread):
        uncertainty = book.reader.number(_written(raw.uncertainty), unit)
        NON_NEGATIVE.check(uncertainty)
    if in_decibels:
        with located(spread):
            doubt = ranges.DECIBEL_UNCERTAINTY.doubt(spread, uncertainty, unit)
        if doubt:
            book.warn(doubt)
        value = book.formula(f"{place} energy", hygiene.energy, level=value)
        share = float(hygiene.energy(uncertainty)) - 1
    else:
        share = uncertainty / level
    error = error_factor(book, f"{place}.error", share, name, source)
    return Term("", book.times(f"{place} with its error", value, error), share)
