"""The look of the figures, and the pieces that they share.

Matplotlib is imported by the functions that draw, so that only a process which draws waits for it.
"""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.messages import Language, Text

if TYPE_CHECKING:
    from matplotlib.axes import Axes as Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure as Figure

BLUE, PALE, ORANGE = "#0b63a5", "#b9d5ea", "#d97b00"
RED, GREY, INK = "#b3261e", "#8a939b", "#1d2329"
#: Distinct under the common kinds of colour blindness (after Okabe and Ito, and Paul Tol).
CATEGORIES = (
    *("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442", "#332288"),
    *("#999933", "#882255", "#88ccaa", "#999999", "#663311", "#ddccaa", "#000000"),
)
WIDTH = 7.2  # inches: the text width of an A4 page

RC: Any = {
    "font.family": "DejaVu Sans",  # ships with matplotlib, and has Cyrillic
    "font.size": 9,
    "text.parse_math": False,  # a user's "$" is a dollar
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.titlesize": 9.5,
    "axes.axisbelow": True,
    "grid.color": "#e4e7ea",
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "svg.hashsalt": "uncertain-dose",
    "pdf.fonttype": 42,
}


def canvas(height: float = 3.0, columns: int = 1, **options: Any) -> tuple[Figure, list[Any]]:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(WIDTH, height), layout="constrained")
    return figure, list(figure.subplots(1, columns, squeeze=False, **options)[0])


def compass(t: Language, sectors: Sequence[Text], height: float = 4.4) -> tuple[Figure, Any]:
    """Polar axes with north at the top."""
    figure, (axes,) = canvas(height, subplot_kw={"projection": "polar"})
    axes.set_theta_zero_location("N")
    axes.set_theta_direction(-1)
    axes.set_xticks(bearings(len(sectors)), [t(sector) for sector in sectors])
    return figure, axes


def bearings(count: int) -> Array:
    return np.linspace(0, 2 * np.pi, count, endpoint=False)


def plain_ticks(axis: Axis, t: Language) -> None:
    """Ticks in the report's own number format. Call it once the limits are set."""
    from matplotlib import ticker

    if axis.get_scale() == "log":
        low, high = sorted(axis.get_view_interval())
        if high / 4 < low:
            axis.set_major_locator(ticker.MaxNLocator(5))
        elif high / 150 < low:
            axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
        axis.set_minor_formatter(ticker.NullFormatter())
    axis.set_major_formatter(
        ticker.FuncFormatter(lambda x, _: t.number(round_noise(x), 6, trim=True))
    )


def round_noise(tick: float) -> float:
    return float(f"{tick:.12g}")


def finish(axes: Axes, t: Language, x: str | None, y: str | None) -> None:
    """Label the numeric axes; None marks an axis of categories."""
    for axis, label in ((axes.xaxis, x), (axes.yaxis, y)):
        if label is not None:
            axis.set_label_text(textwrap.fill(label, 48 if axis is axes.yaxis else 56))
            plain_ticks(axis, t)
            axis.grid(True)


def categories(axes: Axes, labels: Sequence[str]) -> Array:
    """One row for each label, the first on top. The figure grows if the labels must wrap."""
    rows, figure = np.arange(len(labels)), cast("Figure", axes.figure)
    wrapped = [[line for part in label.split("\n") for line in _lines(part)] for label in labels]
    axes.set_yticks(rows, ["\n".join(lines) for lines in wrapped])
    if (most := max(map(len, wrapped), default=1)) > 1:
        axes.tick_params(axis="y", labelsize=7.5)
        needed = rows_height(0) + len(labels) * (0.125 * most + 0.04)
        figure.set_figheight(max(figure.get_figheight(), needed))
    axes.set_ylim(len(labels) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    return rows


def _lines(label: str) -> list[str]:
    """A long label loses its middle, for its end names the nuclide, food or place."""
    lines = textwrap.wrap(label, 46, break_on_hyphens=False)
    return lines if len(lines) <= 4 else [lines[0], f"{lines[1]}…", *lines[-2:]]


def rows_height(count: int) -> float:
    return 1.05 + 0.23 * count


def legend(figure: Figure, columns: int = 4) -> None:
    """One legend below the figure, clear of the data, with each label once."""
    entries = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    figure.legend(entries.values(), entries.keys(), loc="outside lower center", ncols=columns)


def wants_log(values: Array) -> bool:
    return bool(values.min() > 0 and values.max() > 8 * values.min())
