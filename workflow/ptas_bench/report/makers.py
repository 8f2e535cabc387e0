"""The function behind each table and figure that is made from runs alone."""

from collections.abc import Callable

import pandas as pd

from ptas_bench.drawing.pictures import Picture
from ptas_bench.presentation.grid import Table
from ptas_bench.report.sections import quality_over_time, scheme_workings, standard_figures, standard_tables

TABLES_OF_RUNS: dict[str, Callable[[pd.DataFrame], Table]] = {
    "table1": standard_tables.table1,
    "paired": standard_tables.paired,
    "eps": standard_tables.eps,
    "known": standard_tables.known,
    "limits": standard_tables.limits,
    "coverage": standard_tables.coverage,
    "ratios": standard_tables.ratios,
    "ablation": scheme_workings.ablation,
    "states": scheme_workings.states,
    "primal_integrals": quality_over_time.primal_integrals,
    "sizes": standard_tables.sizes,
}
FIGURES_OF_RUNS: dict[str, Callable[[pd.DataFrame], Picture]] = {
    "eps_ratio": standard_figures.eps_ratio,
    "quality_time": standard_figures.quality_time,
    "profiles": standard_figures.profiles,
    "time_n": standard_figures.time_n,
    "time_eps": standard_figures.time_eps,
    "adversarial": standard_figures.adversarial,
    "steps": scheme_workings.steps,
}
