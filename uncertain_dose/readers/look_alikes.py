"""Cyrillic letters and dashes that a reader cannot tell from Latin letters and the hyphen."""

_LATIN = str.maketrans("АВЕКМНОРСТХУІаекмнорстхуі–—−‑‐", "ABEKMHOPCTXYIaekmhopctxyi-----")


def in_latin(text: str) -> str:
    return text.translate(_LATIN)
