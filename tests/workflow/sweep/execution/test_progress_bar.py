from ptas_bench.sweep.execution.progress_bar import Progress
from ptas_bench.sweep.layout import Work


def test_the_time_left_follows_the_pace_of_the_new_runs(tmp_path):
    work = Work(tmp_path)
    work.progress("run", 0).write_text("0 5")  # of an earlier start
    progress = Progress(work, {"run": {"0": 5, "1": 15}, "reference": {}})
    work.progress("run", 1).write_text("3 0")
    assert progress.line(0) == "8 of 20 runs done"
    work.progress("run", 1).write_text("3 1")
    assert progress.line(500) == "9 of 20 runs done"
    work.progress("run", 1).write_text("3 2")
    assert progress.line(530) == "10 of 20 runs done, about 5 min left"
    work.progress("run", 1).write_text("3 12")
    assert progress.line(531) is None
