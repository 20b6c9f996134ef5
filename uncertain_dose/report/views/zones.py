"""Zones as a table, a map and GeoJSON."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from uncertain_dose.analysis.ensemble import Ensemble
from uncertain_dose.arrays import Array
from uncertain_dose.engine.description import View
from uncertain_dose.messages import Language, Message
from uncertain_dose.report import style
from uncertain_dose.report.blocks import Attachment, Block, Cell, Exact, Picture, Table
from uncertain_dose.report.views.breakdowns import estimate_at, shown_labels
from uncertain_dose.report.views.geojson import zones_geojson

_LINES = {
    "nominal": (style.INK, ":"),
    "p50": (style.BLUE, "-"),
    "p90": (style.BLUE, "--"),
    "p95": (style.ORANGE, "-"),
}
_REACH = {"nominal": (Message("Reach, nominal"), 0.4), "p95": (Message("Reach, P95"), 0.13)}


def zones(ensemble: Ensemble, view: View, t: Language) -> list[Block]:
    """Outputs: radii by sector, and one radius of a circle about the sources' centre.

    `interval` names the outputs that hold the start, the peak and the end of a ring inside it.
    """
    name, circle = view.outputs
    levels = list(_LINES) if ensemble.samples else ["nominal"]
    statistics = ensemble.statistics(name)
    outlines = {level: statistics[level] for level in levels}
    circles = {level: float(ensemble.statistics(circle)[level]) for level in levels}
    sectors = shown_labels(ensemble, ensemble.description.output(name).dims[0], t)
    reach = ensemble.statistics(ensemble.description.output(name).encloses or name)
    ends = ["nominal", "p95"] if ensemble.samples else ["nominal"]
    reaches = {level: reach[level] for level in ends}
    rows: list[list[Cell]] = [
        [
            sector,
            Exact(view.data["boundary"][i]),
            float(statistics["nominal"][i]),
            *(estimate_at(statistics, level, (i,), 1.0) for level in levels[1:]),
            float(reach["nominal"][i]),
            *(estimate_at(reach, level, (i,), 1.0) for level in ends[1:]),
        ]
        for i, sector in enumerate(sectors)
    ]
    header = [
        t.say("Sector"),
        t.say("Site boundary"),
        t.say("Nominal"),
        *map(str.upper, levels[1:]),
    ]
    header += [t(_REACH[level][0]) for level in ends]
    title = t.heading(t(ensemble.description.output(name).title), "m")
    caption = t.say("The reach is the farthest point of a sector at which the quota is exceeded.")
    interval = [float(ensemble.nominal(key)) for key in view.data.get("interval", ())]
    blocks: list[Block] = [
        Picture(
            "zones",
            t(view.title),
            partial(_map, outlines, reaches, circles, interval, view.data, t),
            t(view.caption),
        ),
        Table(name, title, header, rows, caption),
    ]
    if ensemble.samples:
        inside = ensemble.all_within_p95(name)
        blocks.append(
            t.say(
                "Each percentile is taken in its own sector. The quota holds outside the P95 "
                "outline in all 16 sectors at once with probability {value} ({low} to {high}). "
                "Here the outline is taken as an arc across each sector.",
                **{key: t.number(getattr(inside, key)) for key in ("value", "low", "high")},
            )
        )
    if view.data["latitude"] is not None:
        blocks.append(
            Attachment("zones.geojson", zones_geojson(outlines, reaches, circles, view.data))
        )
    return blocks


def _map(
    outlines: Mapping[str, Array],
    reaches: Mapping[str, Array],
    circles: Mapping[str, float],
    interval: Sequence[float],
    site: Mapping[str, Any],
    t: Language,
) -> style.Figure:
    from matplotlib.patches import Circle, Wedge

    figure, (near, far) = style.canvas(4.5, 2)
    boundary = np.repeat(site["boundary"], 9) / 1000
    arcs = (style.bearings(16)[:, None] + np.linspace(-1, 1, 9) * np.pi / 16).ravel()
    for axes in (near, far):
        axes.fill(
            boundary * np.sin(arcs),
            boundary * np.cos(arcs),
            color="#dfe3e6",
            label=t.say("Site"),
            zorder=1.5,
        )
    for level, reach in reaches.items():
        (name, alpha), km = _REACH[level], np.repeat(reach, 9) / 1000
        east, north = km * np.sin(arcs), km * np.cos(arcs)
        near.fill(east, north, color=style.RED, alpha=alpha, linewidth=0, label=t(name))
    centre = tuple(np.divide(site.get("sources_centre", (0, 0)), 1000))
    if interval:
        start, peak, end = np.divide(interval, 1000)
        label = t.say("R_min to R_max, nominal")
        far.add_patch(Wedge(centre, end, 0, 360, width=end - start, fc=style.PALE, label=label))
        far.add_patch(Circle(centre, peak, fill=False, edgecolor="white", linewidth=0.8))
    for level, radii in outlines.items():
        colour, dashes = _LINES[level]
        angles = np.append(style.bearings(len(radii)), 0)
        km = np.append(radii, radii[0]) / 1000
        label = t.say("nominal") if level == "nominal" else level.upper()
        for axes, width in ((near, 1.3), (far, 0.5)):
            east, north = km * np.sin(angles), km * np.cos(angles)
            axes.plot(
                east,
                north,
                dashes,
                color=colour,
                linewidth=width,
                zorder=3 if level == "nominal" else 2,
            )
        far.add_patch(
            Circle(
                centre,
                circles[level] / 1000,
                fill=False,
                edgecolor=colour,
                linestyle=dashes,
                linewidth=1.3,
            )
        )
        near.plot([], [], dashes, color=colour, label=label)
    east, north = np.transpose(list(site["sources"].values())) / 1000
    near.plot(east, north, "^", color=style.RED, markersize=4, label=t.say("Sources"))
    for axes, title in ((near, t.say("Protection zone")), (far, t.say("Observation zone"))):
        axes.autoscale_view()
        axes.set(title=title, box_aspect=1)
        axes.set_aspect("equal", adjustable="datalim")
        style.finish(axes, t, t.say("East, km"), t.say("North, km"))
    style.legend(figure, 3)
    return figure
