"""The function behind each table and figure that is made from runs alone."""

from collections.abc import Callable

import pandas as pd
from matplotlib.figure import Figure

from ptas_bench.report import figures, over_time, tables, workings

TABLES_OF_RUNS: dict[str, Callable[[pd.DataFrame], tables.Table]] = {
    make.__name__: make
    for make in (
        *(tables.table1, tables.paired, tables.eps, tables.known, tables.limits, tables.coverage),
        *(tables.ratios, workings.ablation, workings.states),
    )
}
ALL_TABLES_OF_RUNS = TABLES_OF_RUNS | {"primal_integrals": over_time.primal_integrals, "sizes": tables.sizes}
"""With those that need columns which releases up to 0.2.0 did not record."""
FIGURES_OF_RUNS: dict[str, Callable[[pd.DataFrame], Figure]] = {
    make.__name__: make
    for make in (
        *(figures.eps_ratio, figures.quality_time, figures.profiles, figures.time_n, figures.time_eps),
        *(figures.adversarial, workings.steps),
    )
}
