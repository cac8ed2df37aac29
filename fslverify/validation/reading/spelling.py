"""Other languages' ways to write a number, turned into one word that `read_value` knows. Lines keep their numbers."""

import re

from fslverify.validation.values import UNSIGNED, read_value

_SAME = str.maketrans("−–‐‑\xa0\u202f\u2009\f“”│", '----    ""|', "\u200b\u200e\u200f\u2060")
_SUPERSCRIPTS = str.maketrans("⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹", "-+0123456789")
_REAL = rf"[-+]?{UNSIGNED}"
_RULES = [
    (r"(?<=[\d.`])\\\r?\n *", ""),  # Mathematica breaks a long number
    (r"(?<=[\d.])``?[\d.]*", ""),  # and marks its precision
    (r"(?<=[\d.])(?:\*\^| ?[*×] ?10\^)(?=[-+]?\d)", "e"),
    (r"\bmpc\(real='([^']{1,4000})', imag='([^']{1,4000})'\)", r"(\1,\2)"),
    (rf"(?<=[\d.NnfF])[ \t]*+([-+])[ \t]*+({UNSIGNED}|NaN|nan)[ *]?(?:im|[ijI])\b", r"\1\2i"),
]


def respell(text: str) -> str:
    """Rewrite the numbers of a text.

    >>> respell("{1.25`20.*^-3, 2.5 + 0. I, (4.0,0.0)}")
    '{1.25e-3, 2.5+0.i, 4.0+0.0i}'
    """
    text = text.translate(_SAME)
    text = re.sub(r" ?[×·] ?10([⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)", lambda match: "e" + match[1].translate(_SUPERSCRIPTS), text)
    for pattern, replacement in _RULES:
        text = re.sub(pattern, replacement, text)
    return re.sub(rf"\( *+({_REAL}) *+, *+({_REAL}) *+\)", _pair, text)


def _pair(match: re.Match[str]) -> str:
    """Fortran's and Octave's (re,im). A pair whose second part is not tiny is left as a list of two."""
    real, imaginary = (float(read_value(part)) for part in match.groups())
    if abs(imaginary) > 1e-6 * abs(real):
        return match[0]
    return f"{match[1]}{'' if match[2][0] in '+-' else '+'}{match[2]}i"
