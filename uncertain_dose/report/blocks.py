"""What a report is made of. Tables hold numbers, so that the same table can be exported."""

from collections.abc import Callable, Sequence
from dataclasses import astuple, dataclass, field
from typing import TYPE_CHECKING

from uncertain_dose.analysis.percentiles import Estimate
from uncertain_dose.messages import Language

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Share(float):
    """A fraction that is shown in percent."""

    #: For a fraction that was counted: how far from 0 or 1 it may be when the count shows either.
    unseen = 0.0

    @classmethod
    def counted(cls, share: float, size: int) -> "Share":
        """The share of `size` realisations. None, or all, is known to one realisation."""
        return cls.within(share, 1 / size) if size else cls(share)

    @classmethod
    def within(cls, value: float, unseen: float) -> "Share":
        share = cls(value)
        share.unseen = unseen
        return share

    def shown(self, t: Language) -> str:
        if self.unseen and self == 0:
            return f"<\u00a0{t.percent(self.unseen)}"
        if self.unseen and self == 1:
            return f">\u00a0{t.percent(1 - self.unseen)}"
        return t.percent(self)


class Exact(float):
    """A number that somebody chose, shown without rounding to three digits."""


Cell = str | float | int | Estimate | None


@dataclass(frozen=True)
class Table:
    #: The stem of its file name.
    name: str
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    caption: str = ""
    #: Long reference tables start folded on the screen.
    folded: bool = False
    #: How many of the first rows the page shows, if not all. The files always hold all.
    shown: int | None = None
    #: Given by `document`, as are those of pictures, formulas, sections and chapters.
    number: str = ""
    #: What the files hold in its place, if this is a table rearranged to fit a page.
    filed: "Table | None" = None

    def is_numeric(self, column: int) -> bool:
        return not any(isinstance(row[column], str) and row[column] for row in self.rows)


@dataclass(frozen=True)
class Picture:
    name: str
    title: str
    #: Called under `style.RC`, perhaps in a worker that sees no files. It is pickled with all that
    #: it refers to, so it must refer to numbers and texts, and never to the ensemble.
    draw: Callable[[], "Figure"]
    caption: str = ""
    number: str = ""


@dataclass(frozen=True)
class Formula:
    title: str
    latex: str
    source: str
    #: Each symbol, in LaTeX, with its meaning.
    symbols: Sequence[tuple[str, str]] = ()
    number: str = ""


@dataclass(frozen=True)
class Heading:
    """Of a section inside a chapter."""

    title: str
    number: str = ""


@dataclass(frozen=True)
class Items:
    lines: Sequence[str]
    is_numbered: bool = False


@dataclass(frozen=True)
class Attachment:
    """A file for other programs, written beside the report."""

    name: str
    text: str


Block = Table | Picture | Formula | Heading | Items | Attachment | str


@dataclass(frozen=True)
class Chapter:
    title: str
    blocks: list[Block] = field(default_factory=list)
    is_appendix: bool = False
    number: str = ""


def cell_text(cell: Cell, t: Language) -> tuple[str, str]:
    """A cell's text, and that of its interval if it has one."""
    if isinstance(cell, Estimate):
        if not isinstance(cell.value, Share):
            value, low, high = t.interval(*astuple(cell))
        elif cell.value in (0, 1):  # its text is a bound
            return cell.value.shown(t), ""
        else:
            value, low, high = map(t.percent, (cell.value, cell.low, cell.high))
        return value, "" if low == high else f"{low} … {high}"
    if isinstance(cell, Share):
        return cell.shown(t), ""
    if isinstance(cell, str):
        return cell, ""
    if isinstance(cell, int):
        return t.count(cell), ""
    return (t.exact if isinstance(cell, Exact) else t.number)(cell), ""


def scaled(estimate: Estimate, factor: float) -> Estimate:
    return Estimate(estimate.value * factor, estimate.low * factor, estimate.high * factor)


def as_shares(estimate: Estimate) -> Estimate:
    """A counted probability. One that was never seen is shown as below its upper bound."""
    value = Share.within(estimate.value, estimate.high - estimate.low)
    return Estimate(value, Share(estimate.low), Share(estimate.high))
