"""Transfer factors and Kd, which go by element: all its isotopes share them."""

from uncertain_dose.data import library
from uncertain_dose.messages import Message
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.spreads import Spread, judgement
from uncertain_dose.sampling.families import LogNormal

#: The GSD where none is published, and that of a value borrowed from another element.
_UNPUBLISHED_GSD, _ANALOGUE_GSD = 3, 5


def of_element(
    quantity: Quantity,
    key: str,
    element: str,
    spread: Spread | None = None,
    *,
    printed: bool = True,
) -> Quantity:
    """`quantity` with the value of one of `library.ELEMENT_QUANTITIES`.

    Unless a `spread` is given, a published GSD is centred on the value.
    """
    cell, gsd = library.transfer(key, element, printed=printed), library.transfer_gsd(key, element)
    quantity = quantity.of(cell).about(element)
    if cell.status == "analogue":
        source = Message("as for {element}: {source}", element=cell.note, source=cell.citation)
        return quantity.but(source=source, spread=judgement(_ANALOGUE_GSD))
    if spread is None and gsd.value and cell.status in ("public", "derived"):
        spread = Spread(LogNormal(gm=1, gsd=gsd.value), "published", gsd.citation)
    return quantity.but(spread=spread or judgement(_UNPUBLISHED_GSD))
