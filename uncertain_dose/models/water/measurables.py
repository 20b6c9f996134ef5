"""What a laboratory measures at each site: the activity of water, sediment and fish."""

import numpy as np

from uncertain_dose.messages import Message
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.faulty import NoValueError
from uncertain_dose.models.plausible import Plausible
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.spreads import judgement
from uncertain_dose.models.water.pathways import DISSOLVED, SHORE, Pathways
from uncertain_dose.models.water.sections import Sections
from uncertain_dose.models.water.species import TRITIATED_WATER
from uncertain_dose.physics.water_dilution import dissolved_share

_SEDIMENT = Quantity(
    Message("Suspended sediment"),
    "kg/m3",
    "dilution",
    0.0,
    judgement(2),
    plausible=Plausible((1e-4, 1), (0, 2000)),
)


def _is_asked(study: Sections, nuclide: str) -> bool:
    return study.method.all_activities and nuclide not in TRITIATED_WATER


def add_dissolved(book: Builder, study: Sections, pathways: Pathways) -> list[str | None]:
    """Declare the dissolved share, and give the name of each nuclide's Kd if the study uses it."""
    sediment = book.add("suspended_sediment", _SEDIMENT, study.suspended_sediment)
    _, most = book.span(sediment)
    if np.isnan(most):  # it is at fault, so whether Kd is needed is not known
        raise NoValueError

    def is_used(nuclide: str) -> bool:
        if nuclide in study.caps.sediment or study.exposes(nuclide, *SHORE):
            return True
        is_filtered = study.exposes(nuclide, *DISSOLVED) or nuclide in study.caps.drinking_water
        return most > 0 and nuclide not in TRITIATED_WATER and is_filtered

    names = [
        pathways.element("kd", r) if is_used(r) or _is_asked(study, r) else None
        for r in study.discharge
    ]
    book.formula("dissolved", dissolved_share, sediment=sediment, kd=book.stack("kd", names))
    book.intermediate("dissolved", Message("Dissolved share of the activity"))
    return names


def add_measurables(
    book: Builder, study: Sections, pathways: Pathways, kd: list[str | None]
) -> None:
    """A nuclide whose factor the study does not use is a gap."""
    book.view(
        "table", Message("Activity of the water"), "water_activity", folded=True, chapter="appendix"
    )
    fish = [
        pathways.fish(r, "") if study.exposes(r, "fish") or _is_asked(study, r) else None
        for r in study.discharge
    ]
    for name, factors, title, caption in (
        (
            "sediment_activity",
            kd,
            Message("Activity of the sediment"),
            Message("Dry, freshly settled sediment: Kd times the dissolved activity of the water."),
        ),
        (
            "fish_activity",
            fish,
            Message("Activity of fish"),
            Message("Fresh weight, for fish that live in the water of the site."),
        ),
    ):
        if any(factors):
            book.output(name, title, "Bq/kg", "nuclide", "site", has_gaps=True)
            factor = book.stack(f"factors of {name}", factors, fill=np.nan)
            so_far = [pathways.settled()] if factors is kd else []
            book.times(name, "water_activity", "dissolved", factor, *so_far)
            book.view("table", title, name, caption=caption, folded=True, chapter="appendix")
