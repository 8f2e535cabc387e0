include: "common.smk"
include: "measure.smk"
include: "publish.smk"


onstart:
    SWEEP.show_progress()


onsuccess:
    SWEEP.show_summary()


onerror:
    SWEEP.show_failure()
