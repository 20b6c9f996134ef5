"""Views over sectors and distances."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial

import numpy as np

from uncertain_dose.analysis.ensemble import Ensemble
from uncertain_dose.arrays import Array
from uncertain_dose.engine.description import View
from uncertain_dose.messages import Language
from uncertain_dose.models.terms import SECTOR_NAMES
from uncertain_dose.report import style
from uncertain_dose.report.blocks import Block, Cell, Picture, Share, Table
from uncertain_dose.report.views.breakdowns import shown_labels


def _field(
    ensemble: Ensemble, view: View, t: Language
) -> tuple[list[str], Array, dict[str, Array], Array]:
    """Sector labels, distances in km, scaled statistics, and the one of them that is mapped."""
    (name,) = view.outputs
    output = ensemble.description.output(name)
    sectors = shown_labels(ensemble, output.dims[0], t)
    distances = ensemble.description.dimensions[output.dims[1]].labels
    factor = t.scale(output.unit)[1]
    statistics = {key: values * factor for key, values in ensemble.statistics(name).items()}
    mapped = statistics["p95" if ensemble.samples else "nominal"]
    return sectors, np.array(distances) / 1000, statistics, mapped


def profile(ensemble: Ensemble, view: View, t: Language) -> list[Block]:
    """Bands against distance, in the worst sector. `limit` is drawn if given."""
    sectors, km, statistics, mapped = _field(ensemble, view, t)
    if not np.nanmax(mapped) > 0:
        return []
    unit, is_sampled = ensemble.description.output(view.outputs[0]).unit, bool(ensemble.samples)
    limit = view.data.get("limit")
    worst = np.nanargmax(mapped) // len(km)
    line = {key: values[worst] for key, values in statistics.items()}

    def draw() -> style.Figure:
        figure, (axes,) = style.canvas()
        if is_sampled:
            axes.fill_between(km, line["p5"], line["p95"], color=style.PALE, label="P5–P95")
            axes.plot(km, line["p50"], color=style.BLUE, label="P50")
            axes.plot(km, line["p90"], color=style.BLUE, linewidth=0.7, linestyle="--", label="P90")
            axes.plot(km, line["p95"], color=style.ORANGE, label="P95")
        axes.plot(km, line["nominal"], ":", color=style.INK, label=t.say("nominal"))
        if limit:
            axes.axhline(
                limit * t.scale(unit)[1], color=style.RED, linestyle="--", label=t.say("limit")
            )
        axes.set(xscale="log", yscale="log", xlim=km[[0, -1]])
        axes.set_ylim(bottom=max(axes.get_ylim()[0], np.nanmax(mapped) * 1e-5))
        axes.set_title(t.say("Sector {name}", name=sectors[worst]))
        style.finish(axes, t, t.say("Distance, km"), t.scale(unit)[0])
        style.legend(figure, 6)
        return figure

    return [Picture(f"{view.outputs[0]}_profile", t(view.title), draw, t(view.caption))]


def _critical_point(ensemble: Ensemble, names: Mapping[str, str], t: Language) -> list[Block]:
    """Where the nominal dose is highest and whose it is, with how the realisations differ."""
    if not (dose := float(ensemble.nominal(names["dose"]))) > 0:
        return []
    distance, bearing = (float(ensemble.nominal(names[key])) for key in ("distance", "bearing"))
    titles = {
        "sector": t.say("Sector"),
        "receptor": t.say("Named receptor"),
        "group": t.say("Critical group"),
    }
    rows: list[list[Cell]] = [
        [t.heading(t.say("Distance from the centre of the site"), "m"), round(distance), None],
        [t.heading(t.say("Bearing, clockwise from north"), "deg"), round(bearing) % 360, None],
    ]
    found = {}
    for key, title in titles.items():
        if key in names and (flags := ensemble.statistics(names[key]))["nominal"].any():
            (dim,), at = ensemble.description.output(names[key]).dims, flags["nominal"].argmax()
            found[key] = shown_labels(ensemble, dim, t)[at]
            rows.append([title, found[key], Share.counted(flags["mean"][at], ensemble.samples)])
    unit = ensemble.description.output(names["dose"]).unit
    rows.append([t.heading(t.say("Dose"), unit), dose * t.scale(unit)[1], None])
    sentences = [
        t.say(
            "In the nominal calculation the critical point lies {distance} km from the centre of "
            "the site, at a bearing of {bearing}° (sector {sector}). The critical group is: "
            "{group}. Its dose there is {dose}.",
            distance=t.number(distance / 1000),
            bearing=round(bearing) % 360,
            sector=found["sector"],
            group=found["group"],
            dose=t.amount(dose, unit),
        )
    ]
    if "receptor" in found:
        sentences.append(t.say("That point is the receptor {name}.", name=found["receptor"]))
    header, caption = [t.say("Characteristic"), t.say("Nominal")], ""
    if ensemble.samples:
        header.append(t.say("Share of realisations"))
        spread = ensemble.statistics(names["distance"])
        caption = t.say(
            "The critical point and group are found anew in each realisation, and the last column "
            "tells how often they are the same. The distance runs from {low} to {high} km (P5 to "
            "P95).",
            low=t.number(float(spread["p5"]) / 1000),
            high=t.number(float(spread["p95"]) / 1000),
        )
    title, rows = t.say("The critical point and group"), [row[: len(header)] for row in rows]
    return [" ".join(sentences), Table("critical_point", title, header, rows, caption)]


def polar_map(ensemble: Ensemble, view: View, t: Language) -> list[Block]:
    """P95 by sector and distance, or the nominal if there is no ensemble.

    `critical` names the outputs that describe the critical point, which is then stated first.
    """
    sectors, km, _, mapped = _field(ensemble, view, t)
    highest = np.nanmax(mapped)
    if not highest > 0:
        return []
    unit = ensemble.description.output(view.outputs[0]).unit
    label = t.heading("P95" if ensemble.samples else t.say("Nominal"), unit)

    def draw() -> style.Figure:
        from matplotlib import colormaps, colors, patheffects

        figure, axes = style.compass(t, sectors)
        logs = np.log10(km)
        rings, arcs = np.r_[logs[0], (logs[1:] + logs[:-1]) / 2, logs[-1]], 6
        angles = np.linspace(0, 2 * np.pi, arcs * len(sectors) + 1) - np.pi / len(sectors)
        lowest = min(max(np.nanmin(mapped), highest * 1e-3), highest / 2)
        norm = colors.LogNorm(lowest, highest)
        values = np.maximum(mapped, lowest).repeat(arcs, axis=0).T
        mesh = axes.pcolormesh(
            angles, rings, values, norm=norm, cmap=colormaps["YlOrBr"], rasterized=True
        )
        sector, ring = np.unravel_index(np.nanargmax(mapped), mapped.shape)
        axes.plot(
            style.bearings(len(sectors))[sector],
            logs[ring],
            "o",
            color="white",
            markeredgecolor=style.INK,
        )
        ticks = [x for x in np.outer(10.0 ** np.arange(-3, 4), [1, 3]).flat if km[0] <= x < km[-1]]
        axes.set_yticks(
            np.log10(ticks), [t.say("{distance} km", distance=t.exact(x)) for x in ticks], size=7.5
        )
        for text in axes.get_yticklabels():
            text.set_path_effects([patheffects.withStroke(linewidth=2, foreground="white")])
        axes.set_rlabel_position(
            360 * (int(np.nanmax(mapped, axis=1).argmin()) + 0.1) / len(sectors)
        )
        axes.set_ylim(logs[0] - 0.25, logs[-1])
        axes.set_axisbelow(False)
        axes.grid(False, axis="x")
        axes.grid(True, axis="y", color=style.INK, alpha=0.25, linewidth=0.5)
        below = "min" if np.nanmin(mapped) < lowest else "neither"
        bar = figure.colorbar(mesh, label=label, shrink=0.8, pad=0.06, extend=below)
        style.plain_ticks(bar.ax.yaxis, t)
        return figure

    stated, caption = list[Block](), t(view.caption)
    if "critical" in view.data:
        stated = _critical_point(ensemble, view.data["critical"], t)
    if stated and ensemble.samples:
        caption += " " + t.say(
            "A map of percentiles is made point by point, so no single realisation looks like it."
        )
    return [*stated, Picture(view.outputs[0], t(view.title), draw, caption)]


def rose(ensemble: Ensemble | None, view: View, t: Language) -> list[Block]:
    """A wind rose from `percent`, shaped (sector, class)."""
    percent = np.array(view.data["percent"])
    sectors = [t(SECTOR_NAMES.get(sector, sector)) for sector in view.data["sectors"]]
    classes = [t(name) for name in view.data["classes"]]

    def draw() -> style.Figure:
        from matplotlib import colormaps, ticker
        from matplotlib.collections import PolyCollection

        figure, axes = style.compass(t, sectors, 3.8)
        # One outline for each class and sector, along the inner arc and back along the outer.
        arc, tops = np.linspace(-0.165, 0.165, 12), percent.cumsum(axis=1)
        angles = style.bearings(len(percent))[:, None] + np.r_[arc, arc[::-1]]
        radii = np.stack([tops - percent, tops], axis=-1).repeat(len(arc), axis=-1)
        shades = colormaps["RdYlBu"](np.linspace(0.05, 0.95, percent.shape[1]))
        for i, name in enumerate(classes):
            petals = PolyCollection(
                list(np.stack([angles, radii[:, i]], axis=-1)),
                facecolor=shades[i] if percent.shape[1] > 1 else style.BLUE,
                label=name,
                edgecolor=style.GREY,
                linewidth=0.3,
            )
            axes.add_collection(petals, autolim=False)
        axes.set_ylim(0, 1.05 * tops.max() or 1)
        axes.yaxis.set_major_locator(ticker.MaxNLocator(4, integer=True))
        axes.yaxis.set_major_formatter(
            ticker.FuncFormatter(lambda x, _: t.percent(x / 100) if x else "")
        )
        axes.tick_params(axis="y", labelsize=7.5)
        axes.set_rlabel_position(360 * int(percent.sum(axis=1).argmin()) / len(percent))
        if percent.shape[1] > 1:
            axes.legend(
                title=t.say("Stability class"), loc="center left", bbox_to_anchor=(1.18, 0.5)
            )
        return figure

    caption = f"{t(view.caption)} {t(view.data['credit'])}"
    return [Picture("wind_rose", t(view.title), draw, caption.strip())]


def curves(ensemble: Ensemble, view: View, t: Language) -> list[Block]:
    """An output shaped (panel, curve, distance): nominal lines in bands from P5 to P95."""
    (name,) = view.outputs
    output, statistics = ensemble.description.output(name), ensemble.statistics(name)
    panels, lines = (shown_labels(ensemble, dim, t) for dim in output.dims[:2])
    km = np.array(ensemble.description.dimensions[output.dims[2]].labels) / 1000
    unit, factor = t.scale(output.unit)

    def draw(start: int) -> style.Figure:
        figure, row = style.canvas(3, len(panels[start : start + 3]), sharey=True)
        for panel, axes in enumerate(row, start):
            for line, colour in zip(range(len(lines)), style.CATEGORIES, strict=False):
                nominal, low, high = (
                    statistics[key][panel, line] * factor for key in ("nominal", "p5", "p95")
                )
                axes.plot(km, nominal, color=colour, label=lines[line])
                axes.fill_between(km, low, high, color=colour, alpha=0.15, linewidth=0)
            axes.set(xscale="log", yscale="log", title=panels[panel])
        # The axis is shared, so its range is settled only once every panel is drawn.
        floor = statistics["nominal"].max() * factor * 1e-6
        row[0].set_ylim(bottom=max(row[0].get_ylim()[0], floor))
        for panel, axes in enumerate(row, start):
            style.finish(axes, t, t.say("Distance, km"), "" if panel > start else unit)
        style.legend(figure)
        return figure

    bands = t.say("Lines are nominal, and bands run from P5 to P95.") * bool(ensemble.samples)
    caption = f"{t(view.caption)} {bands}".strip()
    return [
        Picture(name, t(view.title), partial(draw, start), caption)
        for start in range(0, len(panels), 3)
    ]
