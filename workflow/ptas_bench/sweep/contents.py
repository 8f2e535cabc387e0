"""The standard tables and figures, by file name. The rules and the config read this without pandas."""

ON_EPS = "How does eps compare with the observed ratio?"
QUESTIONS = {
    ON_EPS: ["figures/eps_ratio", "tables/break_even", "figures/time_eps", "figures/steps", "tables/eps"],
    "Who won?": [
        *("tables/table1", "figures/profiles", "figures/quality_time", "figures/ranks", "tables/ranks"),
        *("tables/paired", "tables/training", "tables/ratios", "tables/known", "tables/sizes"),
    ],
    "Where does an algorithm win?": ["figures/differences", "tables/differences"],
    "How long does it take?": [
        *("figures/time_n", "figures/progress", "tables/primal_integrals"),
    ],
    "How bad can it get?": [
        *("figures/worst_cases", "figures/worst_growth", "tables/adversaries"),
        *("figures/adversarial", "tables/limits"),
    ],
    "Why does the scheme work?": [
        *("figures/bound_steps", "figures/items", "tables/ledger", "tables/ablation"),
        "tables/states",
    ],
    "Did every run end well?": ["tables/coverage"],
}
"""The order of the page. Each table and figure stands under the question that it answers."""
STANDARD = [stem for stems in QUESTIONS.values() for stem in stems]
REPLACEABLE = ["tables/ranks", "figures/ranks", "figures/bound_steps", "tables/break_even"]
REPLACEABLE += ["tables/differences", "figures/differences"]
"""A config may have its own under these names, which then take their place."""
ENDINGS = {"tables": ("csv", "md", "tex"), "figures": ("pdf", "png", "txt", "tex")}
