"""How well the results of searches repeat on a processor that rounds otherwise.

A search chooses between points, and where two all but tie the last bit decides. The highest dose
then barely moves, but its place does, and with it whatever is read there. The map and the
receptors take no search, so they still tell a changed model from the same one.
"""

from dataclasses import replace

from uncertain_dose.models.air.site import Site
from uncertain_dose.models.builder import Builder

#: Two paths of a search in the plane end within this share of each other.
_HIGHEST_DOSE = 1e-3
_UNSEARCHED = ("dose_map", "receptor_", "dilution", "actual_release")
#: As a share of the value.
_SHARES = {
    0.5: (
        *("critical_distance", "dose_by_nuclide", "dose_by_source", "dose_by_person", "psi"),
        *("critical_dilution", "critical_dry_deposition", "critical_wet_deposition"),
        # The observation zone is that of the sector whose maximum lies farthest out.
        *("observation_radius", "observation_interval_min", "observation_interval_max"),
    ),
    0.1: ("quota_reach",),
    1e-3: ("protection_radius", "largest_protection_radius", "observation_peak"),
}
#: These need not repeat at all: the dose of a source is the same right across a sector.
_RANGES = {
    "critical_bearing": 360,
    "critical_sector": 1,
    "critical_receptor": 1,
    "critical_group": 1,
}


def state_repeats(book: Builder, site: Site) -> None:
    shares = {name: share for share, names in _SHARES.items() for name in names}
    for name, output in book.outputs.items():
        least = 0.0 if site.centred or name.startswith(_UNSEARCHED) else _HIGHEST_DOSE
        book.outputs[name] = replace(
            output, repeats_to=shares.get(name, least), repeats_within=_RANGES.get(name, 0.0)
        )
