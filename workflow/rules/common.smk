from ptas_bench.sweep.contents import ENDINGS
from ptas_bench.sweep.driver import Sweep
from ptas_bench.sweep.layout import COLLECTED, COMPLETIONS, TERMINAL, draft_of

SWEEP = Sweep(workflow, config)
OUT, WORK, OUTLINE = SWEEP.results, SWEEP.work, SWEEP.outline
STEP, REPORTING_STEP = SWEEP.command("runs"), SWEEP.command("report")
LOGGED = " 2>&1 | tee {log:q} >&${{" + TERMINAL + ":-2}}"


def draft_of_the_plan(wildcards):
    saving = {"reference": rules.reference, "run": rules.run, "study": rules.study, "report": rules.report}
    SWEEP.begin({ours: proxy.rule.name for ours, proxy in saving.items()})
    return draft_of(WORK.plan)


def minutes_of(rule):
    return lambda wildcards: OUTLINE["minutes"][rule][wildcards.batch]


def files_of(kind):
    """Of the config's own tables or figures. Which standard ones have data is not known before the run."""
    return [OUT / kind / f"{name}.{ending}" for name in OUTLINE[kind] for ending in ENDINGS[kind]]
