"""The costliest stage: a source's plume, depleted for each nuclide and summed into sectors.

Depletion is exp(-Λt - vE) exp(-λt). The first factor is found once for each physical form, and the
second once for each nuclide and wind, unless it is so near 1 that a series serves several nuclides.
"""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product, zip_longest
from typing import Any

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.engine.evaluator import Revisable
from uncertain_dose.models.air.cell_axis import CellAxis, scalar, single
from uncertain_dose.models.air.emissions import Emission, by_form
from uncertain_dose.models.air.flight import Clock, Daughter
from uncertain_dose.models.air.overhead import Neighbours, mix
from uncertain_dose.models.air.plume import Part, Row
from uncertain_dose.physics import deposition
from uncertain_dose.physics.numerics import floored_exp

#: The terms taken of the series of exp(-λt), and the largest λt at which the rest is under 5e-7.
_TERMS = 4
_REACH = (5e-7 * math.factorial(_TERMS)) ** (1 / _TERMS)
#: Values of a plume that are worked on at once, so that a few such arrays fit the cache.
_CACHED = 80_000
#: NumPy copies what it broadcasts, to loop over this many values at once. Its own 8192 is more than
#: a realisation's plume, so a product with one number for each would take three times as long.
_BUFFER = 512


class _Form:
    """The channels of a source's emissions that deposit alike."""

    def __init__(self, rows: Sequence[Row], alike: Sequence[Emission | None], first: int) -> None:
        #: The numbers of its emissions.
        self.emissions = slice(first, first + len(alike))
        #: The channels of the emissions' own "air", and of their "wet", which each stand together.
        self.own: dict[str, slice] = {
            row.kind: slice(rows.index(row), rows.index(row) + len(alike))
            for row in (Row(alike[0], "air"), Row(alike[0], "wet"))
            if row in rows
        }
        #: For an emission's number and a daughter or None, the channels that follow its activity,
        #: each with its kind: "air", "wet", or the nuclide whose photons it is for.
        self.following: dict[tuple[int, Daughter | None], dict[int, str]] = {}
        for channel, row in enumerate(rows):
            if row.emission in alike:
                key = first + alike.index(row.emission), row.daughter
                self.following.setdefault(key, {})[channel] = row.shining or row.kind
        self.channels = sorted(channel for own in self.following.values() for channel in own)
        self.shining = {row.shining for row in rows if row.shining and row.emission in alike}


@dataclass(frozen=True, eq=False)
class _Series:
    """exp(-λt) as a polynomial in t, which turns a plume's moments into many nuclides' sums."""

    #: Shape (realisation, emission). Each realisation decides for itself.
    serves: Array
    #: The coefficients, along a further axis. They are of no use where it does not serve.
    terms: Array

    @classmethod
    def of(cls, decay: Array, time: Array, forms: Iterable[_Form], size: int) -> "_Series":
        serves = decay * time.max(axis=(1, 2))[:, None] <= _REACH
        for own in (serves[:, form.emissions] for form in forms):
            own &= own.sum(axis=1, keepdims=True) >= _TERMS  # or it would take more sums
        terms = np.ones((*serves.shape, _TERMS))
        for power in range(1, _TERMS):
            terms[..., power] = terms[..., power - 1] * (decay * serves / -power)
        terms[abs(terms) < 1e-30] = 0  # it would be subnormal, which is slow
        return cls(np.broadcast_to(serves, (size, serves.shape[1])), single(terms))


@dataclass(frozen=True, eq=False)
class _Batch:
    """What the sums over one part of a plume need. The part's times have a plume's full shape."""

    axis: CellAxis
    part: Part
    seen: Array
    shares: Array
    decay: Array
    series: _Series
    speed: Mapping[str, Array]
    washout: Mapping[str, Array]

    def fill(self, table: Array, name: str, form: _Form) -> None:
        """Write a form's channels. A daughter leaves the plume as fast as its parent does."""
        plumes = self._depleted(name, form)
        served = self.series.serves.sum(axis=0).tolist()
        if any(served[form.emissions]):
            for kind, channels in form.own.items():
                terms = self.series.terms[:, form.emissions]
                sums = table[:, channels].reshape(len(table), terms.shape[1], -1)
                np.matmul(terms, self._moments(plumes[kind]), out=sums)
        for (emission, daughter), kinds in form.following.items():
            left = None
            for channel, kind in kinds.items():
                done = served[emission] if kind in form.own and not daughter else 0
                if done == len(table):
                    continue
                left = self._activity(emission, daughter) if left is None else left
                plume = self.axis.from_winds(left)
                plume *= plumes[kind]
                if done:
                    rest = ~self.series.serves[:, emission]
                    table[rest, channel] = (plume.mT @ self.shares)[rest]
                else:
                    np.matmul(plume.mT, self.shares, out=table[:, channel])

    def _depleted(self, name: str, form: _Form) -> dict[str, Array]:
        """The form's plume of each kind, before anything decays."""
        part, plumes = self.part, {"air": self.part.dilution}
        for nuclide in form.shining:
            mixed = self.seen.reshape(-1, self.seen.shape[-1]) @ mix(nuclide)
            plumes[nuclide] = mixed.reshape(self.seen.shape[:-1])
        if name in self.speed:
            speed, washout = scalar(self.speed[name]), scalar(self.washout[name])
            airborne = deposition.depletion(washout, part.travel_time, speed, part.dry_exposure)
            plumes = {kind: plume * airborne for kind, plume in plumes.items()}
            airborne *= part.column
            plumes["wet"] = deposition.wet_deposition_factor(airborne, washout)
        return plumes

    def _moments(self, plume: Array) -> Array:
        """The sums of the plume times each power of t, shaped (realisation, power, column)."""
        time = self.part.travel_time
        moments = np.empty((len(time), _TERMS, time.shape[2], self.shares.shape[2]), np.float32)
        for power in range(_TERMS):
            if power:
                plume = np.multiply(plume, time, out=plume if power > 1 else None)
            np.matmul(plume.mT, self.shares, out=moments[:, power])
        return moments.reshape(len(time), _TERMS, -1)

    def _activity(self, emission: int, daughter: Daughter | None) -> Array:
        """Per becquerel released, by wind, if nothing deposits."""
        if daughter:
            return self._clock.activity(daughter, self.decay[:, emission])
        return floored_exp(scalar(-self.decay[:, emission]) * self._time)

    @cached_property
    def _time(self) -> Array:
        return self.axis.to_winds(self.part.travel_time)

    @cached_property
    def _clock(self) -> Clock:
        return Clock(self.axis.to_winds(self.part.growth_time))


class SectorSums(Revisable):
    """Gives a source's transport, shaped (realisation, channel, column), in single precision.

    The columns are described in `probe`. `neighbours` is needed if any row is for photons.
    """

    def __init__(self, axis: CellAxis, rows: Sequence[Row], neighbours: Neighbours | None) -> None:
        self.axis, self.rows, self.neighbours = axis, rows, neighbours
        self.emissions: list[Emission | None] = []
        self._forms = {}
        for name, alike in by_form(dict.fromkeys(row.emission for row in rows)).items():
            self._forms[name] = _Form(rows, alike, len(self.emissions))
            self.emissions += alike

    def __call__(self, **inputs: Any) -> Array:
        return self._sums(self._forms, **inputs)

    def revised(self, earlier: Array, keys: Collection[str], /, **inputs: Any) -> Array:
        """A form's deposition speed and washout change its own channels alone."""
        return self._sums({name: self._forms[name] for name in keys}, earlier, **inputs)

    def _sums(
        self,
        forms: Mapping[str, _Form],
        earlier: Array | None = None,
        *,
        parts: Sequence[Part],
        weights: Array,
        decay: Array,
        speed: Mapping[str, Array],
        washout: Mapping[str, Array],
        seen: Sequence[Array] = (),
    ) -> Array:
        """Find the channels of `forms`, and take the rest from `earlier`.

        `weights` is shaped (realisation, cell, sector), and `decay` (realisation, emission).
        `speed` and `washout` are by form that deposits. `seen` comes from `seen_from_below`.
        """
        plumes = [array for part in parts for array in (part.dilution, part.dry_exposure)]
        size = max(map(len, (weights, decay, *speed.values(), *washout.values(), *plumes, *seen)))
        shape, shares = (size, *plumes[0].shape[1:]), self.axis.shares(weights)
        step = 2 ** int(math.log2(max(_CACHED / plumes[0][0].size, 1)))
        layout = size, len(self.rows), shape[2], shares.shape[2]
        tables = [np.empty(layout, np.float32) for _ in parts]
        for table, part, photons in zip_longest(tables, parts, seen):
            series = _Series.of(decay, part.travel_time, self._forms.values(), size)
            time, growth = (np.broadcast_to(t, shape) for t in (part.travel_time, part.growth_time))
            timed = replace(part, travel_time=time, growth_time=growth, aloft=None)
            whole = _Batch(self.axis, timed, photons, shares, decay, series, speed, washout)
            with np.errstate():  # which puts the buffer's size back
                np.setbufsize(_BUFFER)
                for some in (slice(start, start + step) for start in range(0, size, step)):
                    batch = _cut(whole, some)
                    for name, form in forms.items():
                        batch.fill(table[some], name, form)
        table, found = tables[0], [channel for form in forms.values() for channel in form.channels]
        for other, channel in product(tables[1:], found):
            table[:, channel] += other[:, channel]
        self._finish_photons(table, found)
        table = table.reshape(size, len(self.rows), -1)
        if earlier is not None:
            for channel in set(range(len(self.rows))).difference(found):
                table[:, channel] = earlier[:size, channel]
        return table

    def _finish_photons(self, table: Array, channels: Iterable[int]) -> None:
        """Photons cross the edges of sectors, and only then can an excess be told."""
        for number in channels:
            row = self.rows[number]
            if row.shining and self.neighbours:
                table[:, number] = self.neighbours(table[:, number], row.shining)
            if row.kind == "excess":
                air = table[:, self.rows.index(Row(row.emission, "air", row.daughter))]
                table[:, number] = (table[:, number] - air).clip(0, np.inf)


def _cut(value: Any, some: slice) -> Any:
    """The same for some of the realisations."""
    if isinstance(value, np.ndarray):
        return value[some] if len(value) > 1 else value
    if isinstance(value, dict):
        return {key: _cut(each, some) for key, each in value.items()}
    return (
        replace(value, **_cut(vars(value), some))
        if isinstance(value, _Batch | _Series | Part)
        else value
    )
