"""Tables as Markdown and LaTeX, with all text kept as text."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise, product

from tabulate import tabulate

from ptas_bench.presentation.grid import Bold, Column, Table, columns_of, header_rows, side_by_side, spans
from ptas_bench.presentation.latex_text import latex_label, latex_text

ROWS_PER_PAGE = 42
TERMINAL_WIDTH = 130
# In TeX's points, for type of 8 pt.
CHARACTER_WIDTH = 4.2
COLUMN_SPACE = 6
MOST_TABLE_WIDTH = 515
"""Shrunk to a text width of 16 cm, so wide a table has type of 7 pt."""
ROW_HEIGHT = 10
CAPTION_LINE_HEIGHT = 12
CHARACTERS_PER_CAPTION_LINE = 75
HEIGHT_OF_CAPTION_AND_ROWS = 500
"""What the header leaves of a page of the class article."""
FEWEST_ROWS_BELOW_A_CAPTION = 10
LONGEST_CAPTION = 2000
"""In characters. LaTeX first sets a caption in one line, and stops if that is wider than 16,383 pt."""
MOST_PICTURE_HEIGHT = r"0.85\textheight"
MOST_FLOAT_HEIGHT = r"0.98\textheight"


def plain_text(table: Table) -> str:
    """A table with several header rows is split where it would be too wide."""
    columns = columns_of(table.rows)
    if header_rows(table.rows.columns, table.rows.attrs) == 1:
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


def latex(title: str, table: Table, bold: Bold = False, label: str | None = None) -> str:
    """Needs booktabs and graphicx. A long or wide table is split into floats that each fit a page.

    The first float has the label, such as tab:main. The next ones have tab:main:2 and so on.
    """
    title = title.rstrip(".")
    caption = f"{title}{'' if title.endswith(('?', '!')) else '.'} {table.note}".strip()
    pages = _pages(len(table.rows), caption)
    lines = [r"% Needs \usepackage{booktabs,graphicx}."]
    parts = side_by_side(columns_of(table.rows, bold), _points_wide, MOST_TABLE_WIDTH)
    for number, (columns, rows) in enumerate(product(parts, pages), 1):
        if rows.start:
            lines.append(r"\clearpage")
        if number == 1:
            heading = _caption(caption, label)
        else:
            heading = _caption(f"{title}, continued.", label and f"{label}:{number}")
        lines += _float("table", [rf"{heading}\smallskip", *_tabular(columns, rows)])
    return "\n".join(lines) + "\n"


def latex_figure(name: str, caption: str, label: str | None = None) -> str:
    """A float that shows the file NAME.pdf. By default its label is fig:NAME."""
    size = rf"width=\linewidth,height={MOST_PICTURE_HEIGHT},keepaspectratio"
    content = [rf"\includegraphics[{size}]{{{name}.pdf}}", _caption(caption, label or f"fig:{name}")]
    needs = r"% Needs \usepackage{graphicx}, and this folder in \graphicspath."
    return "\n".join([needs, *_float("figure", content)]) + "\n"


def _pages(count: int, caption: str) -> list[range]:
    """The rows of each float. The first has fewer if the caption is long."""
    caption_height = CAPTION_LINE_HEIGHT * math.ceil(len(caption) / CHARACTERS_PER_CAPTION_LINE)
    room = (HEIGHT_OF_CAPTION_AND_ROWS - caption_height) // ROW_HEIGHT
    first = min(max(room, FEWEST_ROWS_BELOW_A_CAPTION), ROWS_PER_PAGE)
    return [range(*ends) for ends in pairwise([0, *range(first, count, ROWS_PER_PAGE), count])]


def _float(kind: str, content: Sequence[str]) -> list[str]:
    """Only TeX knows the page and the type, so it shrinks a float that is still too tall."""
    height = rf"\ifdim\totalheight>{MOST_FLOAT_HEIGHT} {MOST_FLOAT_HEIGHT}\else\totalheight\fi"
    # LaTeX takes the dollar sign of text from a font that many installations have only as Type 3.
    dollar = r"\def\${\ensuremath{\mathdollar}}" if any(r"\$" in line for line in content) else ""
    return [
        rf"\begin{{{kind}}}[htbp]\centering{dollar}",
        rf"\resizebox*{{!}}{{{height}}}{{\parbox{{\linewidth}}{{\centering",
        *content,
        rf"}}}}\end{{{kind}}}",
    ]


def _caption(text: str, label: str | None) -> str:
    """Of a very long text the caption takes the first sentence, and the rest follows as a paragraph."""
    key = rf"\label{{{latex_label(label)}}}" if label else ""
    if len(text) <= LONGEST_CAPTION:
        return rf"\caption{{{latex_text(text)}}}{key}"
    first, stop, rest = map(latex_text, text.partition(". "))
    return rf"\caption{{{first}{stop}}}{key}\parbox{{\linewidth}}{{\footnotesize {rest}}}\endgraf"


def _tabular(columns: Sequence[Column], rows: range) -> list[str]:
    alignment = "".join("r" if column.is_number else "l" for column in columns) or "l"
    return [
        rf"\footnotesize\setlength{{\tabcolsep}}{{{COLUMN_SPACE // 2}pt}}",
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        rf"\begin{{tabular}}{{{alignment}}}\toprule",
        *_latex_header(columns),
        *(_latex_row(columns, row, rows.start) for row in rows),
        r"\bottomrule\end{tabular}}",
    ]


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
            entries.append(rf"\multicolumn{{{count}}}{{c}}{{{latex_text(heading)}}}")
            rules += rf"\cmidrule(lr){{{first}-{first + count - 1}}}" if heading else ""
            first += count
        yield rf"{' & '.join(entries)} \\ {rules}"
    yield " & ".join(latex_text(column.headings[-1]) for column in columns) + r" \\ \midrule"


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
        text = latex_text(column.cells[row])
        text = re.sub(r"^-", "$-$", text) if column.is_number else text.replace("--", "-{}-")
        entries.append(rf"\textbf{{{text}}}" if row in column.bold else text)
    space = r"\addlinespace[2pt]" if outer and not repeated and row > first_row else ""
    return space + " & ".join(entries) + r" \\"


def _markdown_text(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&$~])", r"\\\1", text)
