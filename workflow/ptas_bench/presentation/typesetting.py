"""Tables as Markdown and LaTeX, with all text kept as text."""

import math
import re
import unicodedata
from collections.abc import Iterator, Sequence

import pandas as pd
from tabulate import tabulate

from ptas.problems import Problem
from ptas_bench.presentation.grid import Bold, Column, Table, columns_of, side_by_side, spans

ROWS_PER_PAGE = 42
TERMINAL_WIDTH = 120
# In TeX's points, for type of 8 pt.
CHARACTER_WIDTH = 4.2
COLUMN_SPACE = 6
MOST_TABLE_WIDTH = 515
"""Shrunk to a text width of 16 cm, so wide a table has type of 7 pt."""
_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa mu nu xi pi rho sigma tau phi chi psi omega"
)
_LATEX = {character: f"\\{character}" for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "|": r"\textbar{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "[": "{[}",
    "*": "{*}",
    "−": "$-$",
    "–": "--",
    "∞": r"$\infty$",
    "≥": r"$\geq$",
    "≤": r"$\leq$",
    "·": r"$\cdot$",
    "Σ": r"$\Sigma$",
    "λ": r"$\lambda$",
    "“": "``",
    "”": "''",
}
_LATEX |= {unicodedata.lookup(f"GREEK SMALL LETTER {name}"): f"$\\{name}$" for name in _GREEK.split()}
_PROBLEM = re.compile(f"({'|'.join(map(re.escape, Problem))})")


def cells(rows: pd.DataFrame) -> list[list[str]]:
    return _body(columns_of(rows))


def header(rows: pd.DataFrame) -> list[str]:
    return [column.heading for column in columns_of(rows)]


def numeric(rows: pd.DataFrame) -> list[bool]:
    return [column.is_number for column in columns_of(rows)]


def plain_text(table: Table) -> str:
    """A table with several header rows is split where it would be too wide."""
    columns = columns_of(table.rows)
    if table.rows.columns.nlevels == 1:
        return tabulate(
            _body(columns), [column.heading for column in columns], "plain", disable_numparse=True
        )
    parts = side_by_side(columns, lambda part: len(_plain_lines(part)[-1]), TERMINAL_WIDTH)
    return "\n\n".join("\n".join(line.rstrip() for line in _plain_lines(part)) for part in parts)


def markdown(title: str, table: Table, bold: Bold = False) -> str:
    columns = columns_of(table.rows, bold)
    body = [
        [
            f"**{_markdown_text(column.cells[row])}**"
            if row in column.bold
            else _markdown_text(column.cells[row])
            for column in columns
        ]
        for row in range(len(table.rows))
    ]
    align = ["right" if column.is_number else "left" for column in columns] if body else None
    headings = [_markdown_text(column.heading) for column in columns]
    grid = tabulate(body, headings, "pipe", disable_numparse=True, colalign=align)
    return f"# {_markdown_text(title)}\n\n{grid}\n\n{_markdown_text(table.note)}\n"


def latex(title: str, table: Table, bold: Bold = False) -> str:
    """Needs booktabs and graphicx. A long or wide table is split into floats that each fit a page."""
    count = len(table.rows)
    pages = max(1, math.ceil(count / ROWS_PER_PAGE))
    floats: list[str] = []
    for columns in side_by_side(columns_of(table.rows, bold), _points_wide, MOST_TABLE_WIDTH):
        alignment = "".join("r" if column.is_number else "l" for column in columns) or "l"
        for page in range(pages):
            rows = range(page * ROWS_PER_PAGE, min(count, (page + 1) * ROWS_PER_PAGE))
            caption = f"{title}, continued." if floats else f"{title.rstrip('.')}. {table.note}".strip()
            floats += [
                *([r"\clearpage"] if page else []),
                rf"\begin{{table}}[htbp]\centering\caption{{{_latex_text(caption)}}}\smallskip",
                rf"\footnotesize\setlength{{\tabcolsep}}{{{COLUMN_SPACE // 2}pt}}",
                r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
                rf"\begin{{tabular}}{{{alignment}}}\toprule",
                *_latex_header(columns),
                *(_latex_row(columns, row, rows.start) for row in rows),
                r"\bottomrule\end{tabular}}\end{table}",
            ]
    return "\n".join(["% Needs \\usepackage{booktabs,graphicx}.", *floats]) + "\n"


def latex_figure(name: str, caption: str) -> str:
    """A float that shows the file NAME.pdf."""
    return (
        "% Needs \\usepackage{graphicx}, and this folder in \\graphicspath.\n"
        rf"\begin{{figure}}[htbp]\centering\includegraphics[width=\linewidth]{{{name}.pdf}}"
        f"\n\\caption{{{_latex_text(caption)}}}\\end{{figure}}\n"
    )


def _body(columns: Sequence[Column]) -> list[list[str]]:
    return list(map(list, zip(*(column.cells for column in columns), strict=True)))


def _widths(columns: Sequence[Column], gap: float) -> list[float]:
    """In characters. A column grows where the heading above it needs more room."""
    widths: list[float] = [max(map(len, [column.headings[-1], *column.cells])) for column in columns]
    for level in range(len(columns[0].headings) - 1 if columns else 0):
        first = 0
        for heading, count in spans(columns, level):
            widths[first] += max(0, len(heading) - sum(widths[first : first + count]) - gap * (count - 1))
            first += count
    return widths


def _points_wide(columns: Sequence[Column]) -> float:
    return sum(
        CHARACTER_WIDTH * width + COLUMN_SPACE for width in _widths(columns, COLUMN_SPACE / CHARACTER_WIDTH)
    )


def _plain_lines(columns: Sequence[Column]) -> list[str]:
    gap = "  "
    widths = list(map(int, _widths(columns, len(gap))))
    lines = []
    for level in range(len(columns[0].headings) - 1):
        left = iter(widths)
        lines.append(
            gap.join(
                heading.rjust(sum(next(left) + len(gap) for _ in range(count)) - len(gap))
                for heading, count in spans(columns, level)
            )
        )
    for row in [[column.headings[-1] for column in columns], *_body(columns)]:
        lines.append(gap.join(cell.rjust(width) for cell, width in zip(row, widths, strict=True)))
    return lines


def _latex_header(columns: Sequence[Column]) -> Iterator[str]:
    for level in range(len(columns[0].headings) - 1 if columns else 0):
        entries, rules, first = [], "", 1
        for heading, count in spans(columns, level):
            entries.append(rf"\multicolumn{{{count}}}{{c}}{{{_latex_text(heading)}}}")
            rules += rf"\cmidrule(lr){{{first}-{first + count - 1}}}" if heading else ""
            first += count
        yield rf"{' & '.join(entries)} \\ {rules}"
    yield " & ".join(_latex_text(column.headings[-1]) for column in columns) + r" \\ \midrule"


def _latex_row(columns: Sequence[Column], row: int, first_row: int) -> str:
    """An outer label stands only in the first row that it names."""
    outer = [column for column in columns if column.is_label][:-1]
    repeated = 0
    while (
        row > first_row
        and repeated < len(outer)
        and outer[repeated].cells[row] == outer[repeated].cells[row - 1]
    ):
        repeated += 1
    entries = [""] * repeated
    for column in columns[repeated:]:
        text = _latex_text(column.cells[row])
        text = re.sub(r"^-", "$-$", text) if column.is_number else text.replace("--", "-{}-")
        entries.append(rf"\textbf{{{text}}}" if row in column.bold else text)
    space = r"\addlinespace[2pt]" if outer and not repeated and row > first_row else ""
    return space + " & ".join(entries) + r" \\"


def _markdown_text(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&$~])", r"\\\1", text)


def _latex_text(text: str) -> str:
    """A problem's name is set as a formula, also within a sentence."""
    typeset = []
    for part in _PROBLEM.split(text):
        if part in list(Problem):
            formula = part.replace("|", r"\,|\,").replace("Σ", r"\sum ").replace("pmtn", r"\mathit{pmtn}")
            typeset.append(f"${formula}$")
        else:
            typeset += [_LATEX.get(character) or _typesettable(character) for character in part]
    return "".join(typeset)


def _typesettable(character: str) -> str:
    """pdfLaTeX stops at most letters beyond Western European, so they show as their code."""
    return (
        character
        if " " <= character <= "~" or ("À" <= character <= "ÿ" and character not in "ÐÞðþ")
        else f"(U+{ord(character):04X})"
    )
