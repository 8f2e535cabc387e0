"""What goes into a paper, as pdflatex and a publisher's check of the fonts see it."""

import io
import re
import shutil
import subprocess
import unicodedata

import pandas as pd
import pytest
from matplotlib import pyplot
from matplotlib.backends.backend_pdf import PdfPages

import ptas
import ptas_bench
from ptas_bench.cli import app
from ptas_bench.drawing.pictures import Picture
from ptas_bench.presentation.grid import Table
from ptas_bench.presentation.latex_text import latex_text
from ptas_bench.presentation.typesetting import latex, latex_figure

NAMES = "Şen Dvořák Łódź Erdős Çağrı İnce Wałęsa Ąžuolas Đorđević Ștefan Nguyễn Việt Søren Straße Martí"
BREAKING_OUT = "tab:ř}\\input{x}%\n#~^^5c"
SENTENCE = "It says at some length what was measured. "


def needs(*programs):
    return pytest.mark.skipif(not all(map(shutil.which, programs)), reason=f"needs {programs}")


def text_of(pdf):
    return subprocess.run(["pdftotext", pdf, "-"], capture_output=True, text=True, check=True).stdout


def long_table(rows, note=""):
    index = pd.MultiIndex.from_arrays([range(rows), range(rows)], names=["n", "m"])
    return Table(pd.DataFrame({"name": [f"row{k}x" for k in range(rows)]}, index), note)


def test_each_float_of_a_split_table_has_a_label_of_its_own():
    text = latex("Long", long_table(100), label="tab:main")
    assert re.findall(r"\\label{(.*?)}", text) == ["tab:main", "tab:main:2", "tab:main:3"]
    assert r"\label{fig:spread}" in latex_figure("spread", "A caption.")


def test_a_long_caption_leaves_its_float_fewer_rows_and_none_is_lost():
    first, second = latex("Long", long_table(40, SENTENCE * 40)).split(r"\clearpage")
    assert re.findall(r"row(\d+)x", first + second) == list(map(str, range(40)))
    assert r"\clearpage" not in latex("Short", long_table(40, SENTENCE))


def test_letters_become_accents_however_they_are_composed():
    assert latex_text("Şř ő ğı Ł í") == r"\c{S}\v{r} \H{o} \u{g}{\i} {\L} \'{\i}"
    assert latex_text(unicodedata.normalize("NFD", NAMES)) == latex_text(NAMES)
    assert "U+" not in latex_text(NAMES)
    assert latex_text("字 ≮") == "(U+5B57) (U+226E)"


@needs("pdflatex", "pdftotext", "pdffonts")
@pytest.mark.parametrize(("options", "contents"), [("10pt", r"\listoftables"), ("12pt,a5paper", "")])
def test_every_float_fits_its_page_and_can_be_referred_to(tmp_path, options, contents):
    Picture((6.3, 20)).savefig(tmp_path / "tall.pdf")
    letters = "".join(map(chr, [*range(0x250), *range(0x370, 0x400), *range(0x1E00, 0x2030)]))
    floats = [
        latex(NAMES, Table(pd.DataFrame({"name": NAMES.split()}), "$5 × 2 ± 1"), label=BREAKING_OUT),
        latex("Letters", Table(pd.DataFrame({"text": re.findall("(?s).{1,20}", letters)}), "")),
        latex("Long", long_table(90, SENTENCE * 40), label="tab:long_one"),
        latex("Wordy", long_table(3, SENTENCE * 150)),
        latex_figure("tall", SENTENCE * 30),
    ]
    start = rf"\documentclass[{options}]{{article}}\usepackage{{booktabs,graphicx}}\begin{{document}}"
    references = contents + r" See \ref{tab:long_one:2} and \ref{fig:tall}."
    (tmp_path / "page.tex").write_text("\n".join([start, references, *floats, r"\end{document}"]), "utf-8")
    for _ in "to write the labels", "to read them":
        done = subprocess.run(["pdflatex", "-halt-on-error", "page.tex"], cwd=tmp_path, capture_output=True)
        log = done.stdout.decode(errors="replace")
        assert done.returncode == 0, log[-800:]
    assert not re.search(r"Float too large|Overfull \\vbox|undefined|multiply", log)
    text = unicodedata.normalize("NFC", text_of(tmp_path / "page.pdf"))
    assert {"Dvořák", "Erdős", "row89x"} <= set(text.split())
    assert b"Type 3" not in subprocess.check_output(["pdffonts", tmp_path / "page.pdf"])


def has_only_true_type(pdf):
    return b"/FontFile2" in pdf and b"/Type3" not in pdf


@pytest.mark.parametrize(
    "command", ["solve jobs.csv --algorithm smith --gantt out.pdf", "explain jobs.csv -o out.pdf"]
)
def test_no_command_writes_fonts_of_type_3(command, saved, tmp_path, in_a_folder_of_its_own):
    saved("p,r\n3,0\n1,1\n2,1\n")
    app(command.split(), standalone_mode=False)
    assert has_only_true_type((tmp_path / "out.pdf").read_bytes())


def test_nor_does_a_figure_that_a_user_saves(pytestconfig):
    runs = ptas_bench.load(pytestconfig.rootpath / "tests/formats/0.4.0/sweep")
    worst = ptas_bench.worst_case("spt", n=2, steps=1)
    chart = ptas.Schedule.from_order(ptas.Instance([1, 2]), [0, 1]).plot().figure
    for figure in ptas_bench.plot(runs, x="rho"), worst.plot(), worst.plot_growth(), chart:
        figure.savefig(pdf := io.BytesIO(), format="pdf")
        assert has_only_true_type(pdf.getvalue())
    pyplot.close(chart)


@needs("pdftotext")
def test_a_page_of_a_users_own_pdf_keeps_its_text(tmp_path):
    for kind in Picture, pyplot.Figure:
        figure = kind()
        figure.add_subplot().set_title("Dvořák")
        with PdfPages(tmp_path / f"{kind.__name__}.pdf") as pages:
            pages.savefig(figure)
    assert "Dvo" in text_of(tmp_path / "Picture.pdf") == text_of(tmp_path / "Figure.pdf")
