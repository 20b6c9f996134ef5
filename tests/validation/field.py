"""The air model beside tracer experiments and other programs. Nothing is fitted to them.

A `folder` is that of the measurements, which docs/validation.md describes.
"""

import zlib
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import uncertain_dose as ud
from tests.support import STUDIES, air_study, load, one_cell, receptors, stack
from uncertain_dose.engine.evaluator import Evaluator
from uncertain_dose.models.air.grid import LogGrid
from uncertain_dose.physics import deposition, dispersion, obstacles
from uncertain_dose.physics.plume_rise import buoyancy_flux, plume_rise
from uncertain_dose.physics.stability import CLASSES

SAMPLES = 400
TRACER = '"Kr-85" = 1e12'
NEAR = 'boundary = 30\npublic = "receptors"'
WHOLE_PLUME = "[method]\nsector_share = false\n"
#: The wind of the one weather cell [m/s], which a factor brings to that of each run.
VANE = 3


@dataclass(frozen=True)
class Pairs:
    """Measured values, and ours shaped (value, realisation) with the nominal first."""

    distance: np.ndarray
    measured: np.ndarray
    ours: np.ndarray

    @property
    def nominal(self):
        return self.ours[:, 0]

    @property
    def band(self):
        return np.percentile(self.ours[:, 1:], [5, 95], axis=1)

    def between(self, near, far):
        kept = (self.distance >= near) & (self.distance <= far)
        return Pairs(self.distance[kept], self.measured[kept], self.ours[kept])

    def means(self):
        """At each distance. A realisation's errors are the same in all runs, as in a year."""
        distances = np.unique(self.distance)
        shares = self.distance == distances[:, None]
        shares = shares / shares.sum(axis=1, keepdims=True)
        return Pairs(distances, shares @ self.measured, shares @ self.ours)


def draws(study, samples=SAMPLES):
    """The nominal, then a Latin hypercube in which a parameter's order depends on its name alone."""
    model = study._model
    nominal = {parameter.name: parameter.nominal for parameter in model.parameters}
    orders = [np.random.default_rng(zlib.crc32(name.encode())) for name in model.varying]
    cube = (np.array([order.permutation(samples) for order in orders]) + 0.5) / samples
    return {
        name: np.r_[nominal[name], values]
        for name, values in zip(model.varying, model.draw(cube), strict=True)
    }


def dilution(study, inputs):
    """G, shaped (receptor, realisation)."""
    values = np.array([inputs[name] for name in study._model.varying])
    return Evaluator(study._model, ["receptor_dilution"])(values)["receptor_dilution"][..., 0].T


def in_one_cell(body, stability, roughness):
    with TemporaryDirectory() as name:
        weather = one_cell(Path(name), stability, VANE)
        text = air_study(
            body, site=NEAR, weather=weather, roughness=roughness, july="{nominal=290}"
        )
        return load(Path(name), text)


def crosswind_integrals(runs, keys, shape, roughness, wind_height, measured_inputs):
    """Cy/Q and sigma_y for each row of `runs`. The rows that share `keys` are one run."""
    distances = np.unique(runs.distance_m)
    integrals, spreads = np.empty((2, len(runs), SAMPLES + 1))
    for letter, of_class in runs.groupby("stability"):
        body = stack(TRACER, shape) + receptors(*distances) + WHOLE_PLUME
        study, index = in_one_cell(body, letter, f"{{nominal={roughness}}}"), CLASSES.index(letter)
        drawn, vane = draws(study), dispersion.wind_at_height(VANE, wind_height, roughness, index)
        for _, run in of_class.groupby(keys):
            first, x = run.iloc[0], run.distance_m.to_numpy()[:, None]
            inputs = drawn | {k: np.full(SAMPLES + 1, first[v]) for k, v in measured_inputs.items()}
            inputs["weather.wind_speed"] = drawn["weather.wind_speed"] * first.wind / vane
            in_sector = dilution(study, inputs)[np.searchsorted(distances, x[:, 0])]
            integrals[run.index] = in_sector * 2 * np.pi * x / dispersion.SECTOR_COUNT
            lateral = dispersion.lateral_spread(x, drawn["weather.roughness"], index)
            spreads[run.index] = drawn["weather.sigma_y"] * lateral
    return integrals, spreads


def prairie_grass_sectors():
    """Of the shipped study, before its calibration."""
    study = ud.load_study(STUDIES / "prairie_grass.toml").configure(observations=[])
    means = pd.read_csv(STUDIES / "prairie_grass_sectors.csv", index_col="receptor", comment="#")
    means = means.loc[list(study._model.description.dimensions["receptor"].labels)]
    ours = dilution(study, draws(study, 10 * SAMPLES))
    return Pairs(means.arc_m.to_numpy(), means.dilution.to_numpy(), ours)


def prairie_grass_runs(folder):
    runs = pd.read_csv(folder / "prairie_grass_arcs.csv").rename(columns={"wind_2m_m_s": "wind"})
    ours, _ = crosswind_integrals(runs, "run", "height = 0.46", 0.008, 2, {})
    return Pairs(runs.distance_m.to_numpy(), runs.cy_over_q_s_m2.to_numpy(), ours)


def kincaid(folder):
    """The highest value on each arc; and for each hour with three arcs or more, the highest arc."""
    runs = pd.read_csv(folder / "kincaid.csv").rename(columns={"wind_100m_m_s": "wind"})
    shape = (
        "height = 187\ndiameter = 9\nexit_speed = {nominal=15}\nexit_temperature = {nominal=420}"
    )
    measured_inputs = {
        "sources.stack.exit_speed": "exit_m_s",
        "sources.stack.exit_temperature": "exit_k",
        "weather.july_temperature": "air_k",
    }
    hour = ["date", "hour"]
    integrals, spreads = crosswind_integrals(runs, hour, shape, 0.1, 100, measured_inputs)
    x, measured = runs.distance_m.to_numpy(), runs.max_c_over_q_s_m3.to_numpy()
    return Pairs(x, measured, integrals / (np.sqrt(2 * np.pi) * spreads)), kincaid_peaks(runs)


def kincaid_peaks(runs):
    """The measured peaks with our nominal ones, and how far out ours lie."""
    x, found = np.geomspace(500, 5e4, 200), []
    for _, arcs in runs.groupby(["date", "hour"]):
        if len(arcs) >= 3:
            top = arcs.loc[arcs.max_c_over_q_s_m3.idxmax()]
            index = CLASSES.index(top.stability)
            wind = top.wind * dispersion.wind_at_height(1, 187, 0.1, index)
            wind /= dispersion.wind_at_height(1, 100, 0.1, index)
            flux = buoyancy_flux(9, top.exit_m_s, top.exit_k, top.air_k)
            axis = 187 + plume_rise(x, wind, 9, top.exit_m_s, flux, index)
            ours = on_axis(x, axis, wind, 0.1, index)
            found.append((top.distance_m, top.max_c_over_q_s_m3, ours.max(), x[ours.argmax()]))
    distance, measured, ours, our_distance = np.transpose(found)
    return Pairs(distance, measured, ours[:, None]), our_distance


def on_axis(x, height, wind, roughness, index):
    contact = dispersion.ground_contact(height, dispersion.vertical_spread(x, roughness, index))
    return contact / (np.pi * dispersion.lateral_spread(x, roughness, index) * wind)


def texas(folder):
    """The wake's share at the virtual distance and the mouth's height, and the rest with rise."""
    runs, (tall, wide, mouth, z0) = pd.read_csv(folder / "texas_wake.csv"), (11.4, 29.3, 0.6, 0.01)

    def nominal(run):
        index, x, height = CLASSES.index(run.stability), run.distance_m, run.height_m
        wind = dispersion.wind_at_height(run.wind_m_s, height, z0, index)
        flux = buoyancy_flux(mouth, run.exit_m_s, run.exit_k, 298)
        axis = height + plume_rise(x, wind, mouth, run.exit_m_s, flux, index)
        spreads = dispersion.lateral_spread, dispersion.vertical_spread
        shift = obstacles.virtual_distance(
            lambda at: spreads[0](at, z0, index) * spreads[1](at, z0, index), tall * wide
        )
        caught = obstacles.wake_share(height, tall, wide)
        wake, free = (
            on_axis(*place, wind, z0, index) for place in ((x + shift, height), (x, axis))
        )
        return [float(caught * wake + (1 - caught) * free)]

    ours = np.array([nominal(run) for run in runs.itertuples()])
    return Pairs(runs.distance_m.to_numpy(), runs.max_c_over_q_s_m3.to_numpy(), ours)


def depletion(folder):
    """The share left after dry deposition at 0.01 m/s, in HPA's table and by us."""
    table = pd.read_csv(folder / "depletion_hpa.csv")

    def left(row):
        grid = LogGrid([row.height_m / 10, row.distance_m], 16)
        spread = dispersion.vertical_spread(grid.nodes, 0.1, CLASSES.index(row.stability))
        path = grid.integrator([row.distance_m]) @ dispersion.ground_contact(row.height_m, spread)
        return deposition.depletion(
            0, 0, 0.01, deposition.dry_exposure(path, row.wind_at_height_m_s)
        )

    ours = np.array([left(row) for row in table.itertuples()])
    return Pairs(table.distance_m.to_numpy(), table.share_left.to_numpy(), ours)


def row(*cells):
    return "| " + " | ".join(map(str, cells)) + " |"


def figures(value):
    """Two significant figures."""
    rounded = float(f"{value:.2g}")
    if 0.01 <= rounded < 1000:
        return f"{rounded:.{max(0, 1 - int(np.floor(np.log10(rounded))))}f}"
    mantissa, exponent = f"{value:.1e}".split("e")
    return f"{mantissa}e{int(exponent)}"


def score(name, pairs):
    ratio = np.log(pairs.measured / pairs.nominal)
    shares = ["", ""]
    if pairs.ours.shape[1] > 1:
        low, high = pairs.band
        above = pairs.measured > high
        shares = [f"{np.mean(each):.2f}" for each in (~above & (pairs.measured >= low), above)]
    within_two = f"{np.mean(abs(ratio) <= np.log(2)):.2f}"
    return row(
        name, len(ratio), within_two, *map(figures, np.exp([ratio.mean(), ratio.std()])), *shares
    )


@dataclass(frozen=True)
class Comparison:
    sectors: Pairs
    runs: Pairs
    arcs: Pairs
    peaks: Pairs
    our_peak_distances: np.ndarray
    wake: Pairs
    left: Pairs

    @classmethod
    def of(cls, folder):
        arcs, peaks = kincaid(folder)
        grass = prairie_grass_sectors(), prairie_grass_runs(folder)
        return cls(*grass, arcs, *peaks, texas(folder), depletion(folder))

    def lines(self):
        """What docs/validation.md must hold."""
        means = self.arcs.means()
        inside = (means.band[0] <= means.measured) & (means.measured <= means.band[1])
        gaps = pd.Series(abs(self.left.nominal - self.left.measured)).groupby(self.left.distance)
        ours, theirs = (np.median(x) / 1000 for x in (self.our_peak_distances, self.peaks.distance))
        return [
            score("Prairie Grass, sector means", self.sectors),
            score("Prairie Grass, single runs", self.runs),
            *(
                score(f"Kincaid, {near} to {far} km", self.arcs.between(1e3 * near, 1e3 * far))
                for near, far in ((1, 3), (5, 10), (15, 50))
            ),
            score("Kincaid, an hour's peak at any distance", self.peaks),
            score("Texas, building wake", self.wake),
            row("Kincaid, km", *(f"{x / 1000:g}" for x in means.distance)),
            row("Arcs", *np.unique(self.arcs.distance, return_counts=True)[1]),
            row("Mean measured ÷ mean nominal", *map(figures, means.measured / means.nominal)),
            row("Inside the band of that mean", *np.where(inside, "yes", "no")),
            f"at {ours:.0f} km (the median), and was measured at {theirs:.0f} km",
            row("Distance, km", *(f"{x / 1000:g}" for x in gaps.max().index)),
            row("Largest difference in the share left", *(f"{gap:.2f}" for gap in gaps.max())),
        ]


#: pyDOSEIA's doses from cloud, ground, inhalation and food [mSv/a], in the case of `beside_pydoseia`.
PYDOSEIA = {
    "Ar-41": (2.13e-4, None, None, None),
    "I-131 elemental": (6.3e-5, 0.0100, 0.0087, 6.08),
    "Cs-137": (9.2e-5, 5.76, None, 16.1),
    "Co-60": (4.1e-4, 14.4, 0.0051, 19.9),
    "H-3": (None, None, None, 9.8e-5),
}


def beside_pydoseia(species):
    """1 TBq/a from 60 m in class D, to a child of 1 to 2 years outdoors at 1 km."""
    body = stack(f'"{species}" = 1e12', "height = 60") + receptors(1000)
    no_food = '"tritium.food_water" = 1e-9' if species == "H-3" else '"energy_ratio.1-2" = 0'
    fed, unfed = (
        in_one_cell(f"{body}[parameters]\n{text}", "D", 0.1).nominal() for text in ("", no_food)
    )
    cloud, ground = fed["receptor_dose_by_nuclide"][0, 0, :2]
    whole, direct = (each["receptor_dose_by_person"][0, 0] for each in (fed, unfed))
    ours = 1e3 * np.array([cloud, ground, direct - cloud - ground, whole - direct])
    pairs = zip(PYDOSEIA[species], ours, strict=True)
    return row(species, *(f"{figures(a)}, {figures(b)}" if a else "" for a, b in pairs))
