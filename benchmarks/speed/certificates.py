"""The targets for certificates: their size, and the time to verify them."""

import gzip
import tempfile
import time
import warnings
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

import ptas
from benchmarks.speed.timing import SPLIT, WHOLE, Outcome, instances
from ptas.errors import WeakerCertificate
from ptas_bench.runner.isolation import Record

YU_CERTIFICATES = Path("results/published/yu/certificates")


def of_optima() -> Outcome:
    return _outcome([facts | _measured(one, 0.0) for facts, one in instances(WHOLE, 50, 3)], 0.9)


def of_prices() -> Outcome:
    """With preemption no search can stand in for prices, and without it they suffice at this eps."""
    cases = instances([*WHOLE, *SPLIT], 1000, 1, [0.6])
    return _outcome([facts | _measured(one, 0.01) for facts, one in cases], 1.0)


def of_yu(data: Path) -> Outcome:
    """The published certificates, by the verifier alone. `ptas sweep config/yu.yaml` makes them."""
    rows = []
    for file in sorted(data.glob("yu/*.csv")):
        instance, certificate = ptas.read(file), YU_CERTIFICATES / f"{file.stem}.json.gz"
        began = time.process_time()
        found = ptas.verify(instance, certificate)
        facts = {"family": file.name, "n": instance.n, "m": instance.machines, "cost": float(found.cost)}
        facts |= {"seconds": time.process_time() - began, "proven": found.cost == found.lower_bound}
        rows.append(facts | {"megabytes": len(gzip.decompress(certificate.read_bytes())) / 1e6})
    return _outcome(rows, 1.0, most_megabytes=1)


def _measured(instance: ptas.Instance, eps: float) -> Record:
    with (
        tempfile.TemporaryDirectory() as folder,
        warnings.catch_warnings(action="ignore", category=WeakerCertificate),
    ):
        path = Path(folder, "certificate.json")
        began = time.process_time()
        if eps:
            ptas.solve(instance, eps, 120, hybrid=True, certificate=path)
        else:
            ptas.optimum(instance, 120, certificate=path)
        written = time.process_time()
        found = ptas.verify(instance, path)
        gap = float(found.cost / found.lower_bound - 1)
        times = {"seconds": time.process_time() - written, "seconds_to_write": written - began}
        return {"eps": eps, "gap": gap, "proven": gap <= eps, "megabytes": path.stat().st_size / 1e6} | times


def _outcome(rows: Sequence[Record], needed: float, most_megabytes: float = 5) -> Outcome:
    runs = pd.DataFrame(rows)
    good = runs["proven"] & (runs["megabytes"] < most_megabytes) & (runs["seconds"] <= 60)
    text = (
        f"{good.sum()} of {len(runs)}; at most {runs['megabytes'].max():.2g} MB before gzip, "
        f"verified in a median of {runs['seconds'].median():.2g} s, at most {runs['seconds'].max():.2g} s"
    )
    return Outcome(runs, bool(good.mean() >= needed), text)
