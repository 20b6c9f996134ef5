"""Calibration of the built-in models on simulated sites, where the true dose is known.

A site is one draw of the study's inputs. Its measurements are simulated here, apart from the
package's likelihood. If the calibration is right, the true dose is one more draw of the posterior,
so its rank there is uniform over many sites. Dose coefficients and intakes are fixed: no
measurement reaches them, and their spread would hide a wrong posterior.
"""

import math
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from scipy import stats

import uncertain_dose as ud
from benchmarks.timing import STUDIES, Row
from uncertain_dose.analysis.screening import screen
from uncertain_dose.arrays import Array
from uncertain_dose.engine.drawing import drawn
from uncertain_dose.engine.evaluator import Evaluator
from uncertain_dose.engine.model import Model
from uncertain_dose.engine.runner import Runner
from uncertain_dose.sampling.designs import Design

#: The sites, those of them that are tried with a deliberate fault, and the points of a posterior.
SITES, FEW, POINTS = 1000, 100, 500
#: Each post gives so many values with this scatter, and has an error of its own.
VALUES, GSD, SHARED_GSD, BACKGROUND_GSD = 6, 1.5, 1.5, 1.5
#: The releases of the period that was measured, as a share of the study's.
RELEASED = 0.2
Table = dict[str, Any]


@dataclass(frozen=True)
class Post:
    """One cell that is measured. The limit and the background's GM are shares of its nominal."""

    output: str
    where: dict[str, str]
    limit: float = 0
    background: float = 0


@dataclass(frozen=True)
class Ranks:
    #: For each site: the share of the posterior below the true dose, and ln(P95 / P5) of the
    #: posterior over that of the prior.
    ranks: Array
    widths: Array
    #: The share of the simulated values that fell below a detection limit.
    censored: float

    @property
    def p_value(self) -> float:
        """For uniform ranks: by Kolmogorov and Smirnov, and by the count outside P5 to P95."""
        outside = int((abs(self.ranks - 0.5) > 0.45).sum())
        tails = stats.binomtest(outside, len(self.ranks), 0.1).pvalue
        return min(2 * min(stats.kstest(self.ranks, "uniform").pvalue, tails), 1.0)

    def __str__(self) -> str:
        low, high = (self.ranks < 0.05).mean(), (self.ranks > 0.95).mean()
        return f"{low:.1%} below P5, {high:.1%} above P95; p = {self.p_value:.2g}"


@dataclass(frozen=True)
class Trial:
    #: With RELEASES in place of the table of `releases` [Bq/a].
    text: str
    releases: dict[str, float]
    posts: tuple[Post, ...]

    @cached_property
    def study(self) -> ud.Study:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "study.toml")
            table = ", ".join(f'"{name}" = {value}' for name, value in self.releases.items())
            path.write_text(self.text.replace("RELEASES", f"{{ {table} }}"), "utf-8")
            return ud.load_study(path).fix("dose_coefficients", "intakes")

    def _cells(self, outputs: dict[str, Array]) -> Array:
        """In the period that was measured, shaped (realisation, post)."""
        said = self.study._model.description
        targets = [said.target(post.output, post.where) for post in self.posts]
        return RELEASED * np.transpose([said.pick(each, outputs[each.output]) for each in targets])

    def sites(self, count: int, seed: int) -> Iterator[tuple[float, list[Table]]]:
        """The true dose of each site, with its `[[observations]]`."""
        model = self.study._model
        (nominal,) = self._cells(Evaluator(model, nominal=True)(np.empty((0, 1))))
        evaluator = Evaluator(model)
        for number in range(count):
            rng = np.random.default_rng([seed, number])
            true = evaluator(model.draw(rng.random((len(model.varying), 1))))
            cells = zip(self.posts, self._cells(true)[0], nominal, strict=True)
            tables = [_table(*each, rng) | {"releases": self._period(each[0])} for each in cells]
            yield float(true[model.description.main][0]), tables

    def _period(self, post: Post) -> dict[str, float]:
        own = (name for name in self.releases if name.split()[0] == post.where["nuclide"])
        return {name: RELEASED * self.releases[name] for name in own}

    def calibrated(self, tables: list[Table]) -> Model:
        return self.study.configure(observations=tables)._model

    def ranks(self, count: int, seed: int = 1, **wrong: Any) -> Ranks:
        """`wrong` replaces keys of every table, after the measurements were simulated."""
        prior = _width(_doses(self.study._model, Design(4000, seed, "random", 4000)))
        ranks, widths, values = [], [], []
        for number, (true, tables) in enumerate(self.sites(count, seed)):
            model = self.calibrated([table | wrong for table in tables])
            doses = _doses(model, Design(POINTS, number, "lhs", POINTS))
            ranks.append(((doses < true).sum() + 0.5) / (POINTS + 1))
            widths.append(_width(doses) / prior)
            values += [isinstance(value, str) for table in tables for value in table["values"]]
        return Ranks(np.array(ranks), np.array(widths), float(np.mean(values)))

    def conflicts(self, count: int, seed: int = 1, slip: float = 1) -> int:
        """How many sites are warned of, if the values of one post are off by `slip`.

        That post has detected something: detection limits alone that are too high conflict with
        nothing, and teach nothing.
        """
        found = 0
        for number, (_, tables) in enumerate(self.sites(count, seed)):
            detecting = [each for each in tables if float in map(type, each["values"])]
            table = detecting[number % len(detecting)]
            table["values"] = [
                f"<{slip * float(value[1:])}" if isinstance(value, str) else slip * value
                for value in table["values"]
            ]
            found += screen(self.calibrated(tables), number, Runner(1)).is_in_conflict
        return found


def _table(post: Post, true: float, nominal: float, rng: np.random.Generator) -> Table:
    typical, limit, sigma = post.background * nominal, post.limit * nominal, math.log(GSD)
    mean = (true + typical * BACKGROUND_GSD ** rng.normal()) * SHARED_GSD ** rng.normal()
    values = mean * rng.lognormal(-(sigma**2) / 2, sigma, VALUES)
    return {
        "output": post.output,
        "where": post.where,
        "values": [value if value > limit else f"<{limit}" for value in values.tolist()],
        "gsd": GSD,
        "shared_gsd": SHARED_GSD,
        "background": {"dist": "lognormal", "gm": typical, "gsd": BACKGROUND_GSD} if typical else 0,
    }


def _doses(model: Model, design: Design) -> Array:
    main = model.description.main
    return Evaluator(model, [main])(drawn(model, design, 0))[main]


def _width(doses: Array) -> float:
    return float(np.ptp(np.log(np.quantile(doses, [0.05, 0.95]))))


_AIR = f"""
model = "air"
site = {{ boundary = "500 m", public = "receptors" }}
receptors.village = {{ sector = "NNE", distance = "3 km" }}
farms.east = {{ sector = "E", distance = "2 km" }}
farms.south = {{ sector = "S", distance = "5 km" }}
[weather]
file = "{(STUDIES / "syktyvkar_frequencies.csv").as_posix()}"
roughness = {{ nominal = "0.4 m" }}
rain = {{ nominal = "400 mm" }}
mixed = {{ nominal = "100 mm" }}
snow = {{ nominal = "150 mm" }}
[sources.stack]
height = "60 m"
releases = RELEASES
"""
_WATER = """
model = "water"
suspended_sediment = { nominal = "10 g/m3" }
discharge = RELEASES
sites.beach = { distance = "1.5 km", from_bank = "0 m", pathways = ["beach", "fish"] }
sites.village = { distance = "12 km", pathways = ["drinking"] }
[river]
flow = { nominal = "60 m3/s" }
width = { nominal = "60 m" }
depth = { nominal = "2 m" }
dispersion = { nominal = "0.05 m2/s" }
outfall_from_bank = "5 m"
"""
_IODINE, _CAESIUM = {"nuclide": "I-131"}, {"nuclide": "Cs-137"}
_VILLAGE, _BEACH = {"receptor": "village"}, {"site": "beach"}
TRIALS = {
    "air": Trial(
        _AIR,
        {"I-131 elemental": 18e9, "Cs-137": 0.5e9},
        (
            Post("air_activity", _VILLAGE | _IODINE, limit=0.7),
            Post("farm_air_activity", {"farm": "east"} | _CAESIUM, background=0.5),
            Post("farm_deposition", {"farm": "south"} | _CAESIUM, limit=1, background=0.5),
            Post("deposition", _VILLAGE | _CAESIUM, background=0.3),
            Post("food_activity", _VILLAGE | _IODINE | {"food": "milk"}, limit=0.7),
        ),
    ),
    "water": Trial(
        _WATER,
        {"H-3": 20e12, "Co-60": 0.5e9, "Cs-137": 2e9},
        (
            Post("water_activity", {"site": "village", "nuclide": "H-3"}, background=0.3),
            Post("water_activity", _BEACH | _CAESIUM, limit=1, background=0.5),
            Post("sediment_activity", _BEACH | _CAESIUM, background=0.1),
            Post("sediment_activity", _BEACH | {"nuclide": "Co-60"}, limit=0.5),
            Post("fish_activity", _BEACH | _CAESIUM, limit=0.3, background=0.1),
        ),
    ),
}


def simulated_sites() -> Iterator[Row]:
    for name, trial in TRIALS.items():
        right, wrong = trial.ranks(SITES), trial.ranks(FEW, shared_gsd=1)
        yield (
            f"Rank of the true dose, {name}, {SITES} simulated sites",
            f"{right.censored:.0%} of the values below a limit; "
            f"ln(P95/P5) narrows to {np.median(right.widths):.2f} of the prior's",
            str(right),
            "5 %, 5 %; p > 0.01",
        )
        yield f"The same without the shared error, {FEW} sites", "", str(wrong), "p < 0.01"
        yield (
            f"Conflict warning, {name}",
            f"one post's unit off by 1000: {trial.conflicts(FEW, slip=1e3)} of {FEW} too high, "
            f"{trial.conflicts(FEW, slip=1e-3)} of {FEW} too low",
            f"{trial.conflicts(SITES)} false alarms in {SITES}",
            "1 % false",
        )
