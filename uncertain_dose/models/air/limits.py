"""Permissible releases (ПДВ) by Rostekhnadzor order 639, found inside each realisation."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message, term
from uncertain_dose.models.air import derived_limits, ecology, organs
from uncertain_dose.models.air.closeness import doubt_closeness
from uncertain_dose.models.air.emissions import Emission, are_all
from uncertain_dose.models.air.exposure import Exposure
from uncertain_dose.models.air.mixture import POINT, Mixture, add_maxima
from uncertain_dose.models.air.organ_coefficients import declare_organs
from uncertain_dose.models.air.sections import Sections
from uncertain_dose.models.air.sections.limits import Limits
from uncertain_dose.models.air.short_releases import add_short_releases, check_short_release
from uncertain_dose.models.air.terms import ORGAN_NAMES
from uncertain_dose.models.air.verification import verify_releases
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.physics.limits import NEGLIGIBLE_DOSE, allowed_factor, strictest

_MARGIN = Quantity(Message("Relative error ε, for the nominal limits only"), "", "limits")
_EFFECTIVE = "effective dose"
_AT_OWN_LIMITS = Message("Dose at the limits that the same calculation gives, with ε")
_BY_6 = Message("Permissible release by formula (6)")
_BY_7 = Message("Permissible release by formula (7)")


@dataclass(frozen=True, eq=False)
class _Allowed:
    """Multiples of the nominal releases, each shaped (realisation,) unless it says otherwise."""

    final: Array
    by_6: Array
    by_7: Array
    by_constraint: Array  # (realisation, constraint)
    binding: Array  # (realisation, constraint)
    #: The effective dose at the final limits, with the margin.
    dose: Array


@dataclass(frozen=True)
class _Factors:
    """From the doses of the nominal mixture to the factors that each constraint allows."""

    quotas: tuple[float, ...]
    indicator_limits: tuple[float, ...]
    final_is_7: bool

    def __call__(self, margin: Array, highest: Array, summed: Array, indicators: Array) -> _Allowed:
        by_6, by_7 = (
            allowed_factor(np.array(self.quotas), x, margin[:, None]) for x in (highest, summed)
        )
        by_dose = by_7 if self.final_is_7 else by_6
        ecological = allowed_factor(np.array(self.indicator_limits), indicators)
        size = max(len(by_dose), len(ecological))
        allowed = np.hstack([np.broadcast_to(x, (size, x.shape[1])) for x in (by_dose, ecological)])
        final, binding = strictest(allowed)
        verified = (1 + margin) * highest[:, 0] * np.where(np.isfinite(final), final, 0.0)
        return _Allowed(
            final=final,
            by_6=by_6[:, 0],
            by_7=by_7.min(axis=1),
            by_constraint=allowed,
            binding=binding,
            dose=verified,
        )


def declare_limits(book: Builder, study: Sections, emissions: Sequence[Emission]) -> None:
    """The parameters and the checks of [limits], which need neither the site nor the weather."""
    if (settings := study.limits) is None:
        return
    with book.part():
        _check_composition(book, study, emissions)
    with book.part():
        declare_organs(book, study, emissions)
    with book.part():
        for name, indicator in settings.ecology.items():
            with book.part():
                ecology.declare_indicator(book, study, emissions, name, indicator)
    with book.part():
        for name, short in settings.short_releases.items():
            with book.part():
                check_short_release(book, study, emissions, name, short)
    with book.part():
        derived_limits.check_control(book, settings.control)
    margin = _MARGIN.but(default=float(settings.margin), source=Message("study file"))
    book.nominal_only("limits.margin", margin)


def _check_composition(book: Builder, study: Sections, emissions: Sequence[Emission]) -> None:
    for emission in emissions:
        if book.varies_from_zero(emission.release):
            book.refuse(
                Message(
                    "limits scale the nominal releases, and this one is 0 though it varies; "
                    "give it a nominal"
                ),
                emission.release,
            )
    if are_all(emissions, study) and not any(book.span(e.release)[1] for e in emissions):
        raise InputError(
            Message("every release is zero, so there is no composition to scale; give one"),
            at="limits",
        )


def add_limits(book: Builder, study: Sections, exposure: Exposure) -> None:
    settings, quota = study.limits, study.quota
    assert settings is not None and quota is not None
    mixture = Mixture.of(book, exposure)
    quotas = {_EFFECTIVE: quota} | {name: organs.quota_of(study, name) for name in settings.organs}
    highest, summed = zip(
        add_maxima(book, mixture),
        *(organs.add_organ_maxima(book, study, mixture, name) for name in settings.organs),
        strict=True,
    )
    book.dimension(
        "constraint",
        [*quotas, *settings.ecology],
        title=term("dimension", "constraint"),
        names={_EFFECTIVE: term("constraint", "effective dose"), **ORGAN_NAMES},
    )
    final_is_7 = len(exposure.site.active) == 1 or settings.sources == "close"
    times = Message("Permissible releases as a multiple of the nominal ones")
    book.stage(
        {
            "final": book.output("limit_factor", times, is_limit=True),
            "by_6": "factor 6",
            "by_7": "factor 7",
            "by_constraint": book.output(
                "limit_factor_by_constraint", times, "", "constraint", is_limit=True
            ),
            "binding": book.output("binding_constraint", Message("Binding"), "", "constraint"),
            "dose": book.output("dose_at_limits", _AT_OWN_LIMITS, "Sv/a"),
        },
        _Factors(
            quotas=tuple(quotas.values()),
            indicator_limits=tuple(indicator.limit for indicator in settings.ecology.values()),
            final_is_7=final_is_7,
        ),
        margin="limits.margin",
        highest=book.stack("highest doses", highest),
        summed=book.stack("summed doses", summed),
        indicators=ecology.add_levels(book, settings, exposure, mixture.release),
    )
    doubt_closeness(book, mixture, settings.sources == "close", quota)
    cells = ("source", "nuclide")
    for name, title, factor in (
        ("permissible_release", Message("Permissible release"), "limit_factor"),
        ("permissible_release_6", _BY_6, "factor 6"),
        ("permissible_release_7", _BY_7, "factor 7"),
    ):
        book.output(name, title, "Bq/a", *cells, is_limit=True, has_gaps=True)
        book.stage(name, mixture.scaled, factor=factor)
    actual = book.output("actual_release", Message("Actual release"), "Bq/a", *cells, has_gaps=True)
    share = book.output("share_of_limit", Message("Actual over permissible release"))
    book.stage(
        {"release": actual, "share_of_limit": share},
        mixture.actual,
        release="release",
        factor="limit_factor",
    )
    derived_limits.add_organisation(book)
    if settings.control:
        derived_limits.add_control(book, settings.control)
    psi = book.output("psi", Message("Dose per unit released, Ψ"), "Sv/Bq", *cells, has_gaps=True)
    book.stage(psi, mixture.psi, point=POINT, unit_doses="unit doses", transport="transport")
    unshielded = book.output(
        "dose_unshielded", Message("Dose by order 639, with no shielding"), "Sv/a"
    )
    book.stage(
        unshielded,
        exposure.unshielded,
        unit_doses="unit doses",
        release="release",
        transport="transport",
    )

    book.require(Message("Releases within their limits"), share, 1.0)
    book.advise(
        Message("The 10 µSv option"),
        unshielded,
        NEGLIGIBLE_DOSE,
        Message(
            "The actual releases give at most 10 µSv/a, so the limits may rest on them with no "
            "optimisation (order 639, clause 18)."
        ),
        Message(
            "The actual releases are not shown to give at most 10 µSv/a, so the option of order "
            "639, clause 18, is not open."
        ),
        Message(
            "The dose from the actual releases exceeds 10 µSv/a, so the option of order 639, "
            "clause 18, is not open."
        ),
    )
    _show_limits(book, settings, several=len(exposure.site.active) > 1)
    _show_method(book, final_is_7)
    organs.add_organ_doses(book, study, exposure)
    organs.doubt_bounds(book, study, exposure.emissions)
    organs.doubt_unnamed(book, study, mixture, final_is_7)
    add_short_releases(book, settings, mixture)
    verify_releases(book, study, mixture)


def _show_limits(book: Builder, settings: Limits, several: bool) -> None:
    book.view("headline", "", "limit_factor")
    book.view(
        "limits",
        Message("Permissible releases"),
        "permissible_release",
        "actual_release",
        caption=Message(
            "The limits hold together, for the nominal composition. The nominal limit has the "
            "margin ε; the ensemble carries the model's error itself and has none."
        ),
        chapter="limits",
        factor="limit_factor",
        approved=derived_limits.TO_APPROVE,
    )
    if several:
        derived_limits.show_organisation(book, settings.sources == "close")
    else:
        book.note(Message("With one source, its limits are also those of the organisation."))
    if settings.control:
        derived_limits.show_control(book, settings.control, several)


def _show_method(book: Builder, final_is_7: bool) -> None:
    book.view(
        "table",
        Message("What limits the releases"),
        "limit_factor_by_constraint",
        caption=Message("The multiple of the nominal releases that each constraint allows."),
        chapter="limits",
        frequency="binding_constraint",
    )
    book.view(
        "table",
        Message("Doses by order 639"),
        "dose_unshielded",
        "dose_at_limits",
        "share_of_limit",
        caption=Message(
            "The nominal calculation and each realisation find limits of their own, so the dose "
            "at those limits keeps the quota by construction. It is no check of the limits to be "
            "approved."
        ),
        chapter="limits",
    )
    for title, name in (
        (_BY_6, "permissible_release_6"),
        (_BY_7, "permissible_release_7"),
        (Message("Ψ at the critical point"), "psi"),
    ):
        book.view("table", title, name, chapter="appendix", folded=True)
    book.note(
        Message(
            "The final limits follow formula (7) of order 639; several sources are treated as one."
        )
        if final_is_7
        else Message(
            "The final limits scale all sources together until the field (8) of order 639 reaches "
            "a quota. Formula (7) is shown for the sources treated as one."
        )
    )
    book.note(
        Message(
            "Order 639 takes no credit for shielding. Limits must be reviewed every five years."
        )
    )
