"""Text for a stream that has no Greek letters or mathematical signs, such as a pipe on Windows."""

import sys
import unicodedata

_SIGNS = {
    "−": "-",
    "×": "*",
    "·": "*",
    "√": "sqrt",
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "≈": "~",
    "±": "+/-",
    "∞": "inf",
    "∂": "d",
    "²": "^2",
    "³": "^3",
    "⁻": "^-",
    "ı": "i",
    "⌈": "ceil(",
    "⌉": ")",
    "Σ": "Sum",
    "\N{COMBINING MACRON}": "bar",
    "\N{COMBINING TILDE}": "tilde",
    "\N{COMBINING CIRCUMFLEX ACCENT}": "hat",
}


def printable(text: str) -> str:
    """`text`, with each character that standard output lacks spelt out: α as alpha, ≤ as <=."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    lacking = (x for x in set(text) if not x.encode(encoding, "ignore"))
    return text.translate({ord(x): _spelt(x) for x in lacking})


def _spelt(character: str) -> str:
    if character in _SIGNS:
        return _SIGNS[character]
    name = unicodedata.name(character, "").replace("LAMDA", "LAMBDA")
    if name.startswith("GREEK") and " LETTER " in name:
        letter = name.partition(" LETTER ")[2].split()[0]
        return letter.capitalize() if "CAPITAL" in name else letter.lower()
    plain = unicodedata.normalize("NFKD", character).encode("ascii", "ignore")
    return (plain or character.encode("ascii", "backslashreplace")).decode()
