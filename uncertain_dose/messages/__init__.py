"""What the program says: whole sentences with fields, which stay values until they are shown."""

from uncertain_dose.messages.language import ENGLISH, Language, current, languages, speaking
from uncertain_dose.messages.message import (
    Amount,
    Message,
    Text,
    Unit,
    about,
    first_few,
    joined,
    plural,
    stated,
    term,
)
from uncertain_dose.messages.recognition import recognised

__all__ = [
    "ENGLISH",
    "Amount",
    "Language",
    "Message",
    "Text",
    "Unit",
    "about",
    "current",
    "first_few",
    "joined",
    "languages",
    "plural",
    "recognised",
    "speaking",
    "stated",
    "term",
]
