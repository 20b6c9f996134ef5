"""The stages of the transport tables: over the whole site, and at the named places alone.

An ensemble reads the named places from the whole tables. A calibration needs nothing but those
places, many times over, and so runs the same plumes at their distances and in their sectors only.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.models.air.pathways import Channels
from uncertain_dose.models.air.plume import Row
from uncertain_dose.models.air.site import Site
from uncertain_dose.models.air.sources import Outlet, Plume
from uncertain_dose.models.air.transport import AT_PLACES, OWN_AT_PLACES, Transport
from uncertain_dose.models.air.uncertainty import add_cell_weights
from uncertain_dose.models.air.weather import Cells
from uncertain_dose.models.builder import Builder
from uncertain_dose.physics.dispersion import SECTOR_COUNT


def add_transport(
    book: Builder, site: Site, outlets: Sequence[Outlet], cells: Cells, channels: Channels
) -> None:
    """Declare "transport", and `AT_PLACES` and `OWN_AT_PLACES` with a lighter way to each."""
    plumes = {
        outlet: outlet.plume(book, cells, emitter.distances)
        for outlet, emitter in zip(outlets, site.emitters, strict=True)
    }
    weights, tables = add_cell_weights(book, cells), []
    for outlet, plume in plumes.items():
        rows = _rows_of(outlet, channels.rows)
        tables.append(outlet.add_table(book, f"plume of {outlet.name}", plume, weights, rows))
    book.stage("transport", Transport, scale="sector scale", plumes=tables)
    if not site.place_keys:
        return
    book.stage(AT_PLACES, partial(_at_places, site), transport="transport")
    book.stage(OWN_AT_PLACES, partial(_own, channels, channels.own), places=AT_PLACES)

    alone = partial(_add_places_alone, book, site, plumes, weights)
    own = [row for row, is_own in zip(channels.rows, channels.own, strict=True) if is_own]
    of_own = alone("released nuclides at the places alone", own)
    of_all = of_own if channels.own.all() else alone("all at the places alone", channels.rows)
    lighter = {key: f"{name} alone" for key, name in OWN_AT_PLACES.items()}
    book.stage(lighter, partial(_own, channels, slice(None)), places=of_own)
    book.lighter |= {AT_PLACES: of_all, **{OWN_AT_PLACES[key]: lighter[key] for key in lighter}}


def _rows_of(outlet: Outlet, rows: Sequence[Row]) -> list[Row]:
    return [row for row in rows if row.emission and row.emission.source == outlet.name]


def _at_places(site: Site, transport: Transport) -> Array:
    return transport.at_places(site)


def _own(channels: Channels, chosen: Array | slice, places: Array) -> dict[str, Array]:
    return channels.own_factors(places[:, chosen].mT)


def _add_places_alone(
    book: Builder,
    site: Site,
    plumes: dict[Outlet, Plume],
    weights: str,
    name: str,
    rows: Sequence[Row],
) -> str:
    """The transport of these rows to the named places. Photons come from every sector."""
    tables, columns = [], []
    for (outlet, plume), emitter in zip(plumes.items(), site.emitters, strict=True):
        own, table = _rows_of(outlet, rows), f"{name}, from {outlet.name}"
        place, sector = np.divmod(emitter.place_columns, SECTOR_COUNT)
        _, first, distance = np.unique(
            emitter.distances[place], return_index=True, return_inverse=True
        )
        sectors = np.unique(range(SECTOR_COUNT) if any(row.shining for row in own) else sector)
        chosen = book.formula(f"{table}: weights", np.take, a=weights, indices=sectors, axis=2)
        tables.append(outlet.add_table(book, table, plume.only(place[first]), chosen, own))
        columns.append(distance * len(sectors) + np.searchsorted(sectors, sector))
    book.stage(name, partial(_at_columns, site, columns), scale="sector scale", plumes=tables)
    return name


def _at_columns(
    site: Site, columns: Sequence[Array], scale: Array, plumes: Sequence[Array]
) -> Array:
    return Transport(scale, plumes).at_columns(site, columns)
