"""A figure whose files a publisher accepts."""

from typing import Any

import matplotlib
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

TRUE_TYPE = 42


class PrintableFigure(Figure):
    """It embeds TrueType fonts, as journals refuse matplotlib's default of Type 3."""

    def savefig(self, fname: Any, **options: Any) -> None:
        # PdfPages writes its fonts later, under the user's settings. Another type here would garble the text.
        fonts: Any = (
            {} if isinstance(fname, PdfPages) else {"pdf.fonttype": TRUE_TYPE, "ps.fonttype": TRUE_TYPE}
        )
        with matplotlib.rc_context(fonts):
            super().savefig(fname, **options)
