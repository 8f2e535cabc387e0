"""report.html: one file, with its pictures and its script inside."""

import json
import re
from collections.abc import Mapping, Sequence
from importlib.resources import files
from typing import Any

import jinja2
import pandas as pd
from markupsafe import Markup

from ptas_bench.presentation.grid import Bold, Column, columns_of, header_rows, spans
from ptas_bench.presentation.problem_names import with_subscripts
from ptas_bench.report.analysis.notes import joined
from ptas_bench.report.rendering.column_meanings import meaning
from ptas_bench.sweep.contents import QUESTIONS

_JOB_FILE = re.compile(r"instances/[\w.-]+")


def table_section(name: str, rows: pd.DataFrame, bold: Bold = False) -> dict[str, Any]:
    """The columns of a pivot are explained by its note."""
    columns = columns_of(rows, bold)
    described = [
        {
            "name": column.headings[-1],
            "meaning": None if "quantities" in rows.attrs else meaning(name, column.heading),
            "is_number": column.is_number,
        }
        for column in columns
    ]
    return {
        "title": rows.attrs["title"],
        "note": joined(rows.attrs.get("caption"), rows.attrs["note"]),
        "upper_rows": [spans(columns, level) for level in range(header_rows(rows.columns, rows.attrs) - 1)],
        "columns": described,
        "rows": [[_cell(column, row) for column in columns] for row in range(len(rows))],
    }


def render(
    findings: Sequence[str],
    sections: Mapping[str, dict[str, Any]],
    facts: Mapping[str, Any],
    alerts: Sequence[str] = (),
    questions: Mapping[str, Sequence[str]] = QUESTIONS,
) -> str:
    """The page has the alerts, the answer to the first question, the findings, and then the other answers."""
    template, script = (
        (files("ptas_bench.report.rendering") / name).read_text(encoding="utf-8")
        for name in ("page.html", "tables.js")
    )
    page: jinja2.Template = jinja2.Template(template, autoescape=True)
    answers = {
        question: [sections[stem] | {"name": stem} for stem in stems if stem in sections]
        for question, stems in questions.items()
    }
    chapters = [(question, own) for question, own in answers.items() if own]
    return page.render(
        alerts=alerts,
        findings=findings,
        chapters=chapters,
        facts=facts,
        facts_text=json.dumps(facts, indent=1, ensure_ascii=False),
        script=Markup(script),
    )


def _cell(column: Column, row: int) -> str:
    """Only our own problem names and file names become markup. All else is escaped by the template."""
    text = column.cells[row]
    if row in column.bold:
        return Markup("<b>{}</b>").format(text)
    if column.heading.endswith(("instance", "witness")) and _JOB_FILE.fullmatch(text):
        return Markup('<a href="{}">{}</a>').format(text, text.removeprefix("instances/"))
    if column.heading == "problem" and (marked := with_subscripts(text, "<sub>j</sub>")) != text:
        return Markup(marked)
    return text
