"""A picture as the content of its files. This runs in the workers, and touches no file."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from io import BytesIO
from typing import Any

from uncertain_dose.report import style

#: What drawing imports, for workers to load while they wait.
MODULES = ("matplotlib.figure", "matplotlib.backends.backend_svg")
#: Text is measured at the resolution of print, whichever files are written.
_LAYOUT_DPI = 300


def render(
    draw: Callable[[], style.Figure], formats: Mapping[str, Mapping[str, Any]]
) -> dict[str, bytes]:
    """The figure in each of `formats`, which gives the options of `savefig`."""
    import matplotlib
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    with matplotlib.rc_context():
        # A worker cannot know the user's own matplotlib settings, so none of them may count.
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(style.RC)
        figure = draw()
        FigureCanvasAgg(figure)
        figure.set_dpi(_LAYOUT_DPI)
        if engine := figure.get_layout_engine():
            engine.execute(figure)
        figure.set_layout_engine(None)  # with any engine, even "none", each file is drawn twice
        return {name: _saved(figure, name, options) for name, options in formats.items()}


def _saved(figure: style.Figure, name: str, options: Mapping[str, Any]) -> bytes:
    content = BytesIO()
    with _bare_fonts() if name == "pdf" else nullcontext():
        figure.savefig(content, format=name, **options)
    return content.getvalue()


@contextmanager
def _bare_fonts() -> Iterator[None]:
    """Embed fonts without their tables of kerning and ligatures.

    A PDF gives the place of every glyph, so no reader uses them, and cutting them down to a
    figure's glyphs takes longer than drawing it. Matplotlib has no setting for this.
    """
    from fontTools import subset

    usual = subset.Options

    def bare(**given: Any) -> Any:
        options = usual(**given)
        options.drop_tables += ["GDEF", "GPOS", "GSUB", "MATH", "kern"]
        return options

    subset.Options = bare
    try:
        yield
    finally:
        subset.Options = usual
