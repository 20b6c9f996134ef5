"""Observations that a model cannot predict, and those from which it would learn the wrong thing."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.engine.evaluator import Evaluator
from uncertain_dose.engine.model import Model
from uncertain_dose.errors import Fault
from uncertain_dose.messages import Message, Text, first_few
from uncertain_dose.models.observed import Sampled, in_their_periods

_FALLOUT = "H-3 C-14 Kr-85 Sr-90 Cs-137 Pu-238 Pu-239 Pu-240 Pu-241 Am-241"
_NATURAL = (
    "Be-7 K-40 U-238 Th-234 Pa-234m U-234 Th-230 Ra-226 Rn-222 Po-218 Pb-214 Bi-214 Pb-210 Bi-210 "
    "Po-210 Th-232 Ra-228 Ac-228 Th-228 Ra-224 Rn-220 Pb-212 Bi-212 Tl-208 U-235 Th-231 Pa-231 "
    "Ac-227 Th-227 Ra-223"
)
_EVERYWHERE = frozenset(f"{_FALLOUT} {_NATURAL}".split())
#: A release matters from this share of a cell, and the years if the first differs by this share.
_RELEASE_SHARE, _YEARS_SHARE = 0.01, 0.05
#: A cell that is 0 at the nominal and in so many blocks of draws is taken to be always 0.
_BLOCKS = 2
_MOST_NAMED = 5
_ONLY_A_BOUND = Message(
    "with a handbook's wind rose this output is only an upper estimate, whose excess would be "
    "learnt as good dispersion; use a station's weather record, or set held_out = true"
)


def unpredictable(model: Model, sampled: Sequence[Sampled]) -> list[Fault]:
    """Cells that have no value, or that are always 0 though something was detected."""
    nominal = _cells(model, sampled)[:, 0]
    texts = [
        (each, Message("the model has no value for {cell}; leave it out", cell=_cell(each)))
        for each, value in zip(sampled, nominal, strict=True)
        if not np.isfinite(value)
    ]
    texts += [
        (each, _ONLY_A_BOUND)
        for each in {one.place: one for one in sampled if not one.observation.is_held_out}.values()
        if model.description.output(each.observation.target.output).is_upper_estimate
    ]
    empty = [
        each
        for each, value in zip(sampled, nominal, strict=True)
        if value <= 0
        and not all(each.observation.series.censored)
        and not (each.background and (each.background.varies or each.background.held))
    ]
    if empty:
        whole, _ = _in_periods(model, empty)
        cube = np.random.default_rng(0).random((len(whole.varying), _BLOCKS * model.block))
        drawn = _cells(model, empty, list(whole.varying), whole.draw(cube))
        for each, values in zip(empty, drawn, strict=True):
            text = Message(
                "the model gives 0 for {cell}, which cannot explain what was detected; give the "
                "background, or check `where` and the releases",
                cell=_cell(each),
            )
            texts += [(each, text)] * (not (values > 0).any())
    return [Fault(text).inside(each.place) for each, text in texts]


def doubts_of(model: Model, sampled: Sequence[Sampled]) -> list[Message]:
    """One warning for each thing that a built-in model's observations leave unstated."""
    used = [each for each in sampled if not each.observation.is_held_out]
    if not (model.operation and used):
        return []
    doubts = []
    if bare := [each for each in used if not each.background and _has_background(model, each)]:
        doubts.append(
            Message(
                "No background is given for measurements that usually have one, so all that was "
                "measured is put down to the facility, and the calibration is distorted. Give "
                "`background`, or 0 if there is none: {titles:clauses}.",
                titles=_titles(bare),
            )
        )
    if lacking := _without_releases(model, used):
        doubts.append(
            Message(
                "The releases of the period measured are not stated, so the study's are taken. If "
                "less was released, that is learnt as good dispersion, and raises the limits. Give "
                "`releases` for {nuclides}: {titles:clauses}.",
                nuclides=_few(list(dict.fromkeys(n for _, names in lacking for n in names))),
                titles=_titles([each for each, _ in lacking]),
            )
        )
    if young := _without_years(model, used):
        doubts.append(
            Message(
                "The years of operation are not stated for activity that builds up. A young soil "
                "or sediment holds less, which is learnt as good dispersion, and raises the "
                "limits. Give `years`: {titles:clauses}.",
                titles=_titles(young),
            )
        )
    if swamped := _under_their_background(used):
        doubts.append(
            Message(
                "The background alone is more than was measured, which leaves too little for the "
                "facility, and lowers the dose. Check it, or give it a spread: {titles:clauses}.",
                titles=_titles(swamped),
            )
        )
    return doubts


def _under_their_background(used: Sequence[Sampled]) -> list[Sampled]:
    """The observations of each background whose P5 lies clearly above all of them."""
    sharing: dict[str, list[Sampled]] = {}
    for each in used:
        if each.background:
            sharing.setdefault(each.background.name, []).append(each)

    def is_under(each: Sampled) -> bool:
        assert each.background
        series, spread = each.observation.series, each.background.distribution
        least = float(spread.ppf(0.05)) if spread else each.background.nominal
        centre, error = series.fit or (math.log(min(series.values)), series.sigma)
        return math.exp(centre + 2 * error) < least

    return [each for group in sharing.values() if all(map(is_under, group)) for each in group]


def _has_background(model: Model, each: Sampled) -> bool:
    target = each.observation.target
    unit = model.description.output(target.output).unit
    nuclides = {str(label).split()[0] for d, label in target.where.items() if d.endswith("nuclide")}
    return unit.startswith("Sv") or ("Bq" in unit and not _EVERYWHERE.isdisjoint(nuclides))


def _without_releases(model: Model, used: Sequence[Sampled]) -> list[tuple[Sampled, list[str]]]:
    """Each with the nuclides whose release in the study, if halved, lowers its cell."""
    assert model.operation
    releases = model.operation.releases
    nominals = {each.name: each.nominal for each in model.parameters}
    names = [n for n in releases if any(n not in each.period.releases for each in used)]
    if not names:
        return []
    factors = 1 - np.eye(len(names), len(names) + 1, 1) / 2
    cells = _cells(model, used, names, factors * [[nominals[name]] for name in names])
    matters = 2 * np.abs(cells[:, 1:] - cells[:, :1]) > _RELEASE_SHARE * cells[:, :1]
    return [
        (each, [releases[names[at]].species for at in np.flatnonzero(row)])
        for each, row in zip(used, matters, strict=True)
        if row.any()
    ]


def _without_years(model: Model, used: Sequence[Sampled]) -> list[Sampled]:
    """A time that is a parameter, such as that of a soil sample, is stated by the study."""
    assert model.operation
    stated = {each.name for each in model.parameters}
    years = tuple(name for name in model.operation.years if name not in stated)
    unstated = [each for each in used if each.period.years is None]
    if not (unstated and years):
        return []
    model = replace(model, operation=replace(model.operation, years=years))
    first = [replace(each, period=replace(each.period, years=1.0)) for each in unstated]
    taken, young = _cells(model, [*unstated, *first]).reshape(2, -1)
    differs = np.abs(young - taken) > _YEARS_SHARE * taken
    return [each for each, is_so in zip(unstated, differs, strict=True) if is_so]


def _in_periods(model: Model, sampled: Sequence[Sampled]) -> tuple[Model, list[str]]:
    stages, outputs = in_their_periods(model, sampled)
    added = {each.name: each for one in sampled for each in one.period.releases.values()}
    parameters = (*model.parameters, *added.values())
    return replace(model, parameters=parameters, stages=tuple(stages)), outputs


def _cells(
    model: Model, sampled: Sequence[Sampled], names: Sequence[str] = (), inputs: Array | None = None
) -> Array:
    """Each cell in its own period, shaped (observation, case), with `names` at `inputs`."""
    whole, outputs = _in_periods(model, sampled)
    inputs = np.empty((0, 1)) if inputs is None else inputs
    evaluator = Evaluator(whole, outputs, names=names, nominal=True)
    cells = np.empty((len(sampled), inputs.shape[1]))
    for block in evaluator.blocks(inputs.shape[1]):
        state = evaluator.state(inputs[:, block])
        for row, (each, output) in enumerate(zip(sampled, outputs, strict=True)):
            cells[row, block] = model.description.pick(each.observation.target, state[output])
    return cells


def _cell(each: Sampled) -> str:
    return str(each.observation.target)


def _titles(sampled: Sequence[Sampled]) -> list[Text]:
    return _few([each.observation.title for each in sampled])


def _few(texts: Sequence[Text]) -> list[Text]:
    return first_few(texts, _MOST_NAMED, "…")
