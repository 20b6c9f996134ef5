"""The report's plain tables: what a water study gives, and who gets its nominal dose."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.engine.description import ChapterKey, View
from uncertain_dose.engine.evaluator import nominal_state
from uncertain_dose.engine.model import Model
from uncertain_dose.messages import Message, Text, Unit, about, joined, term
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.terms import AGE_NAMES
from uncertain_dose.models.water.defaults import BY_SOIL
from uncertain_dose.models.water.doses import PARTS, Use
from uncertain_dose.models.water.groups import applies
from uncertain_dose.models.water.layout import body_at, is_modelled
from uncertain_dose.models.water.outfalls import Mixture, body_of, entry_of
from uncertain_dose.models.water.sections import Sections
from uncertain_dose.models.water.terms import BODY_NAMES, PATHWAY_NAMES

Row = Sequence[Text | float | None]

_OUTFALL, _SITE = term("water table", "Outfall"), Message("Site of water use")
_NUCLIDE, _GROUP = term("water table", "Nuclide"), term("water table", "Group")
_BODY, _TOTAL = Message("Water body"), term("water table", "Total")
_ALONG = Message("Along the river or coast, m")
_ACROSS = Message("From the bank or shore, m")
_QUANTITY = (term("water table", "Quantity"), term("water table", "Value"))
_WATERS = {"fresh": term("water", "fresh"), "sea": term("water", "sea")}
_SOILS = {"mineral": term("soil", "mineral"), "peat": term("soil", "peat")}
_DIETS = ("diet.", "groups.", "local_share.")
_ADULTS = Message("An intake that names no age is an adult's.")
#: So many nuclides fit across a page.
_COLUMNS = 6
_MICRO = 1e6


def _facts(
    name: str,
    title: Text,
    header: Sequence[Text],
    rows: Sequence[Row],
    caption: Text = "",
    chapter: ChapterKey = "site",
) -> View:
    """A column that no row fills is left out."""
    kept = [i for i in range(len(header)) if any(row[i] is not None for row in rows)]
    data = {
        "name": name,
        "header": [header[i] for i in kept],
        "rows": [[row[i] for i in kept] for row in rows],
    }
    return View("facts", title, (), caption, data, chapter)


def with_tables(model: Model, book: Builder, study: Sections, mixture: Mixture) -> Model:
    """The built model, with these tables among its views."""
    wanted = [PARTS, "dose_by_site", "dose_by_nuclide", *["mua"] * (study.quota is not None)]
    found = nominal_state(model, wanted)
    tables = (
        _outfalls(book, study),
        _discharges(study, mixture),
        _water_bodies(book, study),
        _sites(book, study),
        _groups(study),
        _facts("diets", Message("Diets"), _QUANTITY, _values(book, *_DIETS), _ADULTS),
        _caps(study),
        _critical(study, found[PARTS], found["dose_by_site"][0]),
        *_doses(study, found["dose_by_nuclide"][0]),
    )
    last = _specific_activities(study, found["mua"][0]) if "mua" in wanted else ()
    views = (*(table for table in tables if table.data["rows"]), *model.description.views, *last)
    return replace(model, description=replace(model.description, views=views))


def _with_unit(title: Text, unit: str) -> Text:
    return term("layout", "{title}, {unit}", title=title, unit=Unit(unit)) if unit else title


def _values(book: Builder, *prefixes: str) -> list[Row]:
    return [
        [_with_unit(parameter.title, parameter.unit), float(parameter.nominal)]
        for name, parameter in book.parameters.items()
        if name.startswith(prefixes)
    ]


def _outfalls(book: Builder, study: Sections) -> View:
    rows: list[Row] = []
    for name in study.sources:
        body = ""
        place: Row = [None, None]
        if any(is_modelled(study, name, site) for site in study.sites):
            body = body_of(study, name)
        if body in ("river", "coast"):
            entry = entry_of(study, name)
            place = [float(entry.distance), float(entry.across)]
        volume = book.nominal_if_any(
            f"outfalls.{name}.effluent_volume" if name else "effluent_volume"
        )
        rows.append([name or Message("the only one"), BODY_NAMES.get(body), *place, volume])
    header = [_OUTFALL, _BODY, _ALONG, _ACROSS, Message("Volume of effluent, m³/a")]
    return _facts("outfalls", Message("Outfalls"), header, rows)


def _discharges(study: Sections, mixture: Mixture) -> View:
    rows: list[Row] = [
        [outfall or None, nuclide, float(mixture.nominal[r, o])]
        for o, outfall in enumerate(study.sources)
        for r, nuclide in enumerate(study.discharge)
        if mixture.listed[r, o]
    ]
    if len(study.sources) > 1:
        rows += [
            [_TOTAL, *each] for each in zip(study.discharge, mixture.total.tolist(), strict=True)
        ]
    header = [_OUTFALL, _NUCLIDE, Message("Discharge, Bq/a")]
    return _facts("discharges", Message("Discharges"), header, rows)


def _water_bodies(book: Builder, study: Sections) -> View:
    rows = _values(book, "river.", "lake.", "coast.", "suspended_sediment")
    if study.lake and study.river:
        rows.append([Message("Outlet of the lake along the river, m"), study.lake.outlet_distance])
    rows += _values(book, *(f"outfalls.{name}.dilution." for name in study.outfalls))
    rows.append([term("water table", "Water"), _WATERS[study.water]])
    if any(name in book.parameters for name in BY_SOIL):
        rows.append([Message("Irrigated soil"), _SOILS[study.soil]])
    return _facts("water_bodies", Message("Water bodies"), _QUANTITY, rows)


def _pathways(names: Sequence[str]) -> Message:
    return joined(*(PATHWAY_NAMES[name] for name in names))


def _sites(book: Builder, study: Sections) -> View:
    rows: list[Row] = []
    for name, site in study.sites.items():
        is_placed = any(is_modelled(study, outfall, name) for outfall in study.sources)
        body = body_at(study, site) if is_placed else ""
        across: dict[str, Text | float] = {
            "river": float(site.from_bank),
            "coast": 0.0 if site.at_shore else Message("on the plume's axis"),
        }
        along, stated = (
            book.nominal_if_any(f"sites.{name}.{key}") for key in ("distance", "dilution")
        )
        place = [BODY_NAMES.get(body), along, across.get(body)]
        rows.append([name, *place, stated, _pathways(site.pathways)])
    header = [_SITE, _BODY, _ALONG, _ACROSS, Message("Stated dilution factor, a/m³")]
    return _facts("sites", Message("Sites of water use"), [*header, Message("Pathways")], rows)


def _groups(study: Sections) -> View:
    ages = joined(*(AGE_NAMES[age] for age in study.ages))
    rows: list[Row] = [[name, joined(*group.sites), ages] for name, group in study.users.items()]
    header = [_GROUP, Message("Sites used"), Message("Ages assessed")]
    anyone = [Message("the whole public"), joined(*study.sites), ages]
    return _facts("groups", Message("Groups of the public"), header, rows or [anyone])


def _caps(study: Sections) -> View:
    headings = {
        "sediment": Message("Sediment, Bq/kg"),
        "drinking_water": Message("Drinking water, Bq/m³"),
        "effluent": Message("Effluent, Bq/m³"),
    }
    rows: list[Row] = [
        [nuclide, *caps]
        for nuclide in study.discharge
        if any(caps := [getattr(study.caps, name).get(nuclide) for name in headings])
    ]
    header = [_NUCLIDE, *headings.values()]
    return _facts("caps", Message("Caps on activity"), header, rows)


def _critical(study: Sections, parts: Array, by_site: Array) -> View:
    """`by_site` is shaped (site, pathway), and has only what is counted at each site."""
    group, number = Use.of(study).most_exposed(parts)
    age = Message("for each nuclide, that of paras 19 and 20")
    if number is not None:
        age = AGE_NAMES[study.ages[number]]
    who = [list(study.users)[group] if study.groups else None, age]
    pathways = np.array(study.counted_pathways)
    rows: list[Row] = [
        [*who, site, _pathways(pathways[doses > 0].tolist()), float(_MICRO * doses.sum())]
        for site, doses in zip(study.sites, by_site, strict=True)
        if doses.any()
    ]
    header = [_GROUP, term("water table", "Age"), _SITE, Message("Pathways counted there")]
    return _facts(
        "critical_group_and_sites",
        Message("The critical group and its sites"),
        [*header, Message("Dose, µSv/a")],
        rows,
        Message("With nominal values. The rows add up to the dose."),
        "results",
    )


def _doses(study: Sections, doses: Array) -> Iterator[View]:
    """`doses` is shaped (nuclide, pathway). The nuclides come largest first."""
    order = np.argsort(-doses.sum(axis=1), kind="stable")
    counted = applies(study, study.counted_pathways)[order]
    cells = np.vstack([doses.sum(axis=0), np.where(counted, doses[order], np.nan)])
    return _by_pathway(
        "nominal_dose_by_pathway",
        Message("Nominal dose by nuclide and pathway, µSv/a"),
        [Message("All nuclides"), *np.array(list(study.discharge))[order].tolist()],
        [*(PATHWAY_NAMES[pathway] for pathway in study.counted_pathways), _TOTAL],
        _MICRO * np.column_stack([cells, np.nansum(cells, axis=1)]),
        Message("For the critical group. A dash is a pathway that is not counted."),
        "results",
    )


def _specific_activities(study: Sections, mua: Array) -> Iterator[View]:
    return _by_pathway(
        "nominal_mua",
        Message("Nominal maximum specific activities, Bq/m³"),
        list(study.discharge),
        [PATHWAY_NAMES[pathway] for pathway in study.counted_pathways],
        mua,
        Message("The activity of water at which one pathway alone gives the quota."),
        "limits",
    )


def _by_pathway(
    name: str,
    title: Message,
    nuclides: Sequence[Text],
    pathways: Sequence[Text],
    cells: Array,
    caption: Message,
    chapter: ChapterKey,
) -> Iterator[View]:
    """Nuclides go across the page, so many take several tables. A NaN is a gap."""
    for number, start in enumerate(range(0, len(nuclides), _COLUMNS), 1):
        shown = slice(start, start + _COLUMNS)
        rows: list[Row] = [
            [pathway, *(None if np.isnan(value) else value for value in row)]
            for pathway, row in zip(pathways, cells[shown].T.tolist(), strict=True)
        ]
        own = about(title, term("water table", "continued")) if start else title
        header = [term("water table", "Pathway"), *nuclides[shown]]
        yield _facts(f"{name}_{number}", own, header, rows, caption, chapter)
