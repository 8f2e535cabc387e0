"""Sphinx's settings for `make docs`. The pages are the Markdown files, with their links as they are."""

import ptas

project = "ptas-bench"
release = ptas.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
root_doc = "docs/index"
include_patterns = [
    "README.md",
    "CHANGELOG.md",
    "docs/*.md",
    "config/README.md",
    "ptas/certificates/*.md",
    "results/published/**.md",
]
exclude_patterns = [".venv", "build"]
default_role = "code"
myst_heading_anchors = 3
autodoc_typehints = "none"
autodoc_member_order = "bysource"
napoleon_use_ivar = True
html_theme = "furo"
html_title = f"{project} {release}"
html_show_copyright = False
# Some examples are only roughly in the language that colours them.
suppress_warnings = ["misc.highlighting_failure"]
