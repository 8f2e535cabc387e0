"""Any text as LaTeX that shows it, with no package but graphicx.

It uses only LaTeX's first fonts. Those of the encodings T1 and TS1 are bitmaps in a small installation.
"""

import re
import unicodedata

from ptas.problems import Problem

_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa mu nu xi pi rho sigma tau upsilon phi chi psi "
    "omega Gamma Delta Theta Xi Pi Sigma Phi Psi Omega"
)
_IN_FORMULAS = {
    unicodedata.lookup(f"GREEK {'SMALL' if name.islower() else 'CAPITAL'} LETTER {name}"): f"\\{name}"
    for name in _GREEK.split()
} | {
    "λ": r"\lambda",
    "Λ": r"\Lambda",
    "µ": r"\mu",
    "−": "-",
    "∞": r"\infty",
    "≥": r"\geq",
    "≤": r"\leq",
    "≈": r"\approx",
    "≠": r"\neq",
    "±": r"\pm",
    "×": r"\times",
    "÷": r"\div",
    "·": r"\cdot",
    "→": r"\to",
    "†": r"\dagger",
    "°": r"^\circ",
    "²": "^2",
    "³": "^3",
}
_LETTERS = {"ß": "ss", "æ": "ae", "Æ": "AE", "œ": "oe", "Œ": "OE", "ø": "o", "Ø": "O", "ł": "l", "Ł": "L"}
_BARRED_D = r"\makebox[0pt][l]{\raisebox{.25ex}{-}}D"
_LATEX = {
    **{character: f"\\{character}" for character in "&%#_{}$"},
    **{character: f"${formula}$" for character, formula in _IN_FORMULAS.items()},
    **{character: f"{{\\{name}}}" for character, name in _LETTERS.items()},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "|": r"\textbar{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "[": "{[}",
    "*": "{*}",
    "–": "--",
    "—": "---",
    "…": r"\dots{}",
    "“": "``",
    "”": "''",
    "‘": "`",
    "’": "'",
    "ı": r"{\i}",
    "Đ": _BARRED_D,
    "Ð": _BARRED_D,
    "đ": r"d\makebox[0pt][r]{\raisebox{.75ex}{-}}",
}
_ACCENTS_ABOVE = {
    "\N{COMBINING GRAVE ACCENT}": r"\`",
    "\N{COMBINING ACUTE ACCENT}": r"\'",
    "\N{COMBINING CIRCUMFLEX ACCENT}": r"\^",
    "\N{COMBINING TILDE}": r"\~",
    "\N{COMBINING MACRON}": r"\=",
    "\N{COMBINING BREVE}": r"\u",
    "\N{COMBINING DOT ABOVE}": r"\.",
    "\N{COMBINING DIAERESIS}": r"\"",
    "\N{COMBINING RING ABOVE}": r"\r",
    "\N{COMBINING DOUBLE ACUTE ACCENT}": r"\H",
    "\N{COMBINING CARON}": r"\v",
}
_MARKS_BELOW = {
    "\N{COMBINING CEDILLA}": r"\c{%s}",
    "\N{COMBINING DOT BELOW}": r"\d{%s}",
    "\N{COMBINING COMMA BELOW}": r"\textcommabelow{%s}",
    # These fonts have no ogonek, which is about a cedilla in a mirror.
    "\N{COMBINING OGONEK}": r"%s\makebox[0pt][r]{\protect\reflectbox{\c{}}\hspace{.08em}}",
}
_PROBLEM = re.compile(f"({'|'.join(map(re.escape, Problem))})")


def latex_text(text: str) -> str:
    """A problem's name is set as a formula, also within a sentence."""
    typeset = []
    for part in _PROBLEM.split(unicodedata.normalize("NFC", text)):
        if part in list(Problem):
            formula = part.replace("|", r"\,|\,").replace("Σ", r"\sum ").replace("pmtn", r"\mathit{pmtn}")
            typeset.append(f"${formula}$")
        else:
            typeset += map(_character, part)
    return "".join(typeset)


def latex_label(label: str) -> str:
    r"""A key for `\label`. Nothing can be escaped there, so a character that TeX might act on is replaced."""
    return re.sub(r"[^\w:./+ -]", "-", label)


def _character(character: str) -> str:
    """One that the fonts lack would stop pdfLaTeX, so it shows as its code."""
    if character in _LATEX:
        return _LATEX[character]
    if character.isspace():
        return " "
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if " " <= letter <= "~" and all(mark in _ACCENTS_ABOVE or mark in _MARKS_BELOW for mark in marks):
        return _accented(letter, marks) if marks else letter
    return f"(U+{ord(character):04X})"


def _accented(letter: str, marks: list[str]) -> str:
    above = [_ACCENTS_ABOVE[mark] for mark in marks if mark in _ACCENTS_ABOVE]
    if above:
        dotless = f"\\{letter}" if letter in "ij" else letter
        letter = f"{above[0]}{{{dotless}}}"
    for accent in above[1:]:  # TeX would set a second accent beside the letter
        letter = rf"\makebox[0pt][l]{{\raisebox{{.45ex}}{{{accent}{{}}}}}}{letter}"
    for mark in marks:
        letter = _MARKS_BELOW.get(mark, "%s") % letter
    return letter
