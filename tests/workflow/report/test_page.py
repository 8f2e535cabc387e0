"""The report's page in a real browser: Chromium or Chrome on the PATH, or the one in $BROWSER_FOR_TESTS."""

import html
import json
import os
import re
import shutil
import subprocess

import pandas as pd
import pytest

from ptas_bench.report.rendering import page

NAMES = [os.environ.get("BROWSER_FOR_TESTS", ""), "chromium", "chromium-browser", "google-chrome"]
BROWSER = next(filter(None, map(shutil.which, NAMES)), None)
OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]
HOSTILE = "<img src=x onerror=document.title='run'>"
ROWS = pd.DataFrame(
    {
        "problem": "1|r_j|Σw_jC_j",
        "algorithm": ["ptas", "ptas-hybrid", HOSTILE, *["smith"] * 9],
        "worst": [10.5, float("inf"), None, 9.0, *[1.5] * 8],
        "worst_at_least": [1.0, float("inf"), None, 9.0, *[1.5] * 8],
        "worst_instance": ["instances/a-1.json", "javascript:alert(1)", *[None] * 10],
    }
)
A_VISIT = """<script>
const shown = (k) => [...document.querySelectorAll("tbody tr")]
  .filter((row) => row.offsetHeight).map((row) => row.cells[k].textContent);
const click = (k) => (document.querySelectorAll("th button")[k].click(), shown(k));
const box = document.querySelector("input");
const type = (text) => ((box.value = text), box.dispatchEvent(new Event("input")), shown(1));
const seen = {
  rising: click(2), falling: click(2), part: type("PTAS"), whole: type("=ptas r_j"),
  count: document.querySelector("output").value, all: type("").length,
  links: [...document.querySelectorAll("td a")].map((link) => link.href),
  subscripts: document.querySelector("td").querySelectorAll("sub").length,
  outside: document.querySelectorAll("[src], link").length,
  explained: [...document.querySelectorAll("dt")].map((term) => term.textContent),
};
document.body.innerHTML = "<pre id=seen></pre>";
document.getElementById("seen").textContent = JSON.stringify(seen);
</script>"""


@pytest.mark.skipif(not BROWSER, reason="no Chromium or Chrome is installed")
def test_tables_sort_filter_and_link_to_their_worst_case(tmp_path):
    ROWS.attrs = {"title": "Ratios", "note": ""}
    text = page.render([], {"tables/ratios": page.table_section("ratios", ROWS)}, {"config": {}})
    (tmp_path / "report.html").write_text(text.replace("</body>", A_VISIT + "</body>"), encoding="utf-8")
    command = [BROWSER, "--headless", "--disable-gpu", "--no-first-run", *OFFLINE]
    command += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)  # root must
    command += [f"--user-data-dir={tmp_path / 'profile'}", "--dump-dom", (tmp_path / "report.html").as_uri()]
    dom = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, check=True).stdout
    assert json.loads(html.unescape(re.search('<pre id="seen">(.*?)</pre>', dom)[1])) == {
        "rising": [*["1.5000"] * 8, "9.0000", "1.0000–10.5000", "∞", ""],
        "falling": ["∞", "1.0000–10.5000", "9.0000", *["1.5000"] * 8, ""],
        "part": ["ptas-hybrid", "ptas"],
        "whole": ["ptas"],
        "count": "1 of 12 rows",
        "all": 12,
        "links": [(tmp_path / "instances/a-1.json").as_uri()],
        "subscripts": 3,
        "outside": 0,
        "explained": ["worst"],
    }
