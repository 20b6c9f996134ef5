"""The dose of the worker who handles sewage sludge."""

from dataclasses import dataclass
from functools import partial

from uncertain_dose.arrays import Array
from uncertain_dose.data import citation, library
from uncertain_dose.data.library.point_source import dose_rate_constant
from uncertain_dose.messages import Message, term
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.doubts import Doubt
from uncertain_dose.models.medical.activity import add_sewage
from uncertain_dose.models.medical.external import inhalation
from uncertain_dose.models.medical.groups import add_groups
from uncertain_dose.models.medical.limits import add_sewer_limits
from uncertain_dose.models.medical.sections import Sections, Sludge
from uncertain_dose.models.nuclides import INSTRUCTION
from uncertain_dose.models.plausible import Plausible
from uncertain_dose.models.progeny import Chain
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.spreads import judgement
from uncertain_dose.physics import nuclear_medicine
from uncertain_dose.physics.constants import SECONDS_PER_DAY
from uncertain_dose.sampling.parameters import POSITIVE, Range

_WORK = Quantity("", "", "working_conditions", source=INSTRUCTION, range=POSITIVE)
_SITE = {
    "daily_mass": Quantity(
        Message("Mass of a day's sludge"),
        "kg",
        "sludge",
        spread=judgement(1.2),
        range=POSITIVE,
        plausible=Plausible((10, 2e7), (0, 1e9)),
    ),
    "distance": _WORK.but(
        title=Message("Distance from the sludge"),
        unit="m",
        spread=judgement(1.3),
        kind="variability",
        plausible=Plausible((0.2, 200), (0, 1e4)),
    ),
    "hours": _WORK.but(
        title=Message("Hours of work in a year"),
        unit="h",
        default=2000,
        spread=judgement(1.3),
        range=Range(0, 8760),
        plausible=Plausible((10, 4000)),
        kind="variability",
    ),
}
_DUST = {
    "dust": _WORK.but(
        title=Message("Dust in the air"),
        unit="kg/m3",
        default=1e-5,
        spread=judgement(2.5),
        plausible=Plausible((1e-8, 1e-3), (0, 1)),
    ),
    "breathing_rate": _WORK.but(
        title=Message("Breathing rate at work"),
        unit="m3/h",
        default=1.5,
        plausible=Plausible((0.3, 4), (0, 15)),
        spread=judgement(1.3),
        kind="variability",
    ),
    "enrichment": _WORK.but(
        title=Message("Activity of dust over that of sludge"),
        default=1,
        spread=judgement(1.5),
        plausible=Plausible((0.1, 30)),
    ),
}
_CONSTANT = Quantity(
    Message("Dose rate constant"), "uSv m2/(GBq h)", "dose_coefficients", spread=judgement(1.2)
)
#: Daughters grow in sludge that stays at the plant for a mean of 30 days [1/s].
_TURNOVER = 1 / (30 * SECONDS_PER_DAY)
_PATHWAY_NAMES = {
    "inhalation": term("exposure to sludge", "inhalation"),
    "external": term("exposure to sludge", "external"),
}


@dataclass(frozen=True, eq=False)
class _WorkerDose:
    """From all nuclides."""

    total: Array
    inhalation: Array
    external: Array


def _sums(inhaled: Array, external: Array) -> _WorkerDose:
    """Both are shaped (realisation, nuclide)."""
    inhaled, external = inhaled.sum(axis=1), external.sum(axis=1)
    return _WorkerDose(total=inhaled + external, inhalation=inhaled, external=external)


def _constant(book: Builder, nuclide: str, progeny: bool) -> str:
    """With the daughters, unless the instruction or the study gives it."""
    cell = dose_rate_constant(nuclide)
    quantity = _CONSTANT.of(cell).about(nuclide)
    is_scaled = cell.source == library.external_alone(nuclide, "water").source
    if is_scaled and not book.is_overridden(f"point.{nuclide}"):  # mostly bremsstrahlung
        quantity = quantity.but(spread=judgement(2))
    own = book.add(f"point.{nuclide}", quantity)
    if not progeny or book.parameters[own].status != "derived":
        return own
    chain = Chain.of(nuclide)
    constants = {member: dose_rate_constant(member).value or 0 for member in chain.decay}
    added = float(chain.dose_rate(constants, _TURNOVER))
    if added <= 1e-4 * book.parameters[own].nominal:
        return own
    title = Message("{title}, from the daughters", title=quantity.title)
    quantity = _CONSTANT.but(
        title=title, default=added, source=citation("ICRP 107"), status="derived"
    )
    return book.total(f"{own} with daughters", [own, book.add(f"progeny.{own}", quantity)])


def _doubt_bounds(bounds: list[list[str]], doses: Array) -> Doubt | None:
    """`bounds` has the parameters that stand in for missing data, for each row of `doses`."""
    if not doses.sum() > 0:
        return None
    shares = doses.sum(axis=1) / doses.sum()
    resting = [(names, share) for names, share in zip(bounds, shares, strict=True) if names]
    total = float(sum(share for _, share in resting))
    least = min(0.01, max(share for _, share in resting))
    text = Message(
        "{percent:.3g} % of the sludge worker's dose rests on cautious bounds, by which all is "
        "excreted, or all goes to the sludge, with no decay on the way: {names}. The dose may be "
        "far lower, and the limits higher. Give your own values.",
        percent=100 * total,
        names=[name for names, share in resting if share >= least for name in names],
    )
    return Doubt(text, 1 + total)  # so it stands beside the verdict from a tenth of the dose


def _name_bounds(book: Builder, present: list[str], doses: str) -> None:
    bounded = {name for name, each in book.parameters.items() if each.status == "bound"}
    bounds = [sorted({f"excretion.{r}.share", f"sludge.share.{r}"} & bounded) for r in present]
    if any(bounds):
        book.doubt(partial(_doubt_bounds, bounds), doses=doses)


def add_sludge(book: Builder, sludge: Sludge, study: Sections) -> str:
    mass, distance, hours = (
        book.add(f"sludge.{k}", q, getattr(sludge, k)) for k, q in _SITE.items()
    )
    sewage = add_sewage(book, sludge, mass)
    activities = sewage.activities
    present = list(activities)
    book.dimension("nuclide", present, title=term("dimension", "nuclide"))
    book.dimension(
        "pathway", _PATHWAY_NAMES, title=term("dimension", "pathway"), names=_PATHWAY_NAMES
    )
    activity = book.stack(
        book.output("sludge_activity", Message("Activity of the sludge"), "Bq/kg", "nuclide"),
        list(activities.values()),
    )
    # The worker's coefficients have names of their own, since Appendix 5 uses another value.
    coefficients = [inhalation(book, f"{nuclide}.sludge", ["adult"])[0] for nuclide in present]
    from_dust = book.formula(
        "dust dose per activity",
        nuclear_medicine.sludge_inhalation_dose,
        activity=1.0,
        coefficient=book.product("inhalation of dust", coefficients),
        hours=hours,
        **{key: book.add(f"sludge.{key}", quantity) for key, quantity in _DUST.items()},
    )
    from_outside = book.formula(
        "external dose per activity",
        nuclear_medicine.sludge_external_dose,
        activity=1.0,
        constant=book.stack("point", [_constant(book, r, study.method.progeny) for r in present]),
        mass=mass,
        hours=hours,
        distance=distance,
    )
    inhaled = book.times("inhaled with dust", from_dust, activity)
    external = book.times("external from sludge", from_outside, activity)
    split = book.output(
        "worker_dose_by_nuclide", Message("Dose of the sludge worker"), "Sv/a", "nuclide", "pathway"
    )
    book.join(split, [inhaled, external])
    outputs = {
        "total": book.output("worker_dose", Message("Dose of the sludge worker"), "Sv/a"),
        "inhalation": book.output(
            "worker_inhalation_dose", Message("Dose of the sludge worker from dust"), "Sv/a"
        ),
        "external": book.output(
            "worker_external_dose", Message("External dose of the sludge worker"), "Sv/a"
        ),
    }
    book.stage(outputs, _sums, inhaled=inhaled, external=external)
    book.view("table", Message("Activity of the sludge"), activity)
    book.view("table", Message("Dose of the sludge worker"), split)
    if "I-131" in activities:
        add_groups(book, activities["I-131"])
    _name_bounds(book, present, split)
    per_activity = book.total("dose per activity", [from_dust, from_outside])
    add_sewer_limits(book, sludge, study.constraint, sewage, per_activity)
    return outputs["total"]
