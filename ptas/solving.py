"""`solve`, `optimum` and `verify`.

The hybrid and the certificates are imported on first use, which keeps `import ptas` quick.
"""

import warnings
from os import PathLike
from typing import TYPE_CHECKING

from ptas.budget import Budget
from ptas.errors import OtherProblem
from ptas.instance import Instance
from ptas.result import Objective, Result
from ptas.schemes.certifying import certify

if TYPE_CHECKING:
    from ptas.certificates.verifier import Verified


def solve(
    instance: Instance,
    eps: float = 0.05,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    *,
    hybrid: bool = False,
    objective: Objective = "completion",
    certificate: str | PathLike[str] | None = None,
) -> Result:
    """Find a schedule whose cost is proven to be within 1 + eps of the optimum.

    The cost is Σ w·C, and the proof is a `lower_bound` with cost ≤ (1 + eps) · lower_bound.

    Args:
        instance: The jobs and machines.
        eps: The gap to prove, from 1e-9 up. 0.05 means 5 %.
        time_limit: Wall seconds, without compiling. By default there is none.
        memory_limit: Megabytes. By default half of what is free.
        hybrid: Whether lists, local search and other methods may help. The schedule is then usually cheaper.
            Otherwise it comes from the scheme of Afrati et al. alone.
        objective: "completion", or "flow" to prove eps on Σ w·(C − r). That implies `hybrid`.
        certificate: A file to which a proof is written afterwards, within the same limits again.

    Returns:
        A checked result with the status `certified` or `optimal`. If a limit comes first the status is
        `limit`, and the schedule and the bound are still valid.

    Raises:
        InputError: An argument is out of range, or the certificate cannot be written.

    Example:
        >>> import ptas
        >>> instance = ptas.Instance(p=[10, 1, 2], r=[0, 1, 1], w=[1, 1, 5])
        >>> result = ptas.solve(instance, eps=0.01)
        >>> result.cost, result.cost <= 1.01 * result.lower_bound
        (33.0, True)
    """
    _check_before_the_run(certificate)
    if hybrid or objective != "completion":
        from ptas.hybrid.loop import hybrid_scheme

        result = hybrid_scheme(instance, eps, Budget(time_limit, memory_limit), objective)
    else:
        result = certify(instance, eps, Budget(time_limit, memory_limit))
    if certificate:
        from ptas.certificates.files import write_certificate

        write_certificate(certificate, instance, result, eps, objective, Budget(time_limit, memory_limit))
    return result


def optimum(
    instance: Instance,
    time_limit: float | None = 60,
    memory_limit: float | None = None,
    *,
    certificate: str | PathLike[str] | None = None,
) -> Result:
    """Find an optimal schedule and prove it, in time that can be exponential.

    Args:
        instance: The jobs and machines.
        time_limit: Wall seconds, without compiling, or None for no limit.
        memory_limit: Megabytes. By default half of what is free.
        certificate: A file to which a proof is written afterwards, within the same limits again.

    Returns:
        A checked result with the status `optimal`. If a limit comes first the status is `limit`, with the
        best schedule and bound so far.

    Raises:
        InputError: A limit is negative, or the certificate cannot be written.

    Example:
        >>> import ptas
        >>> ptas.optimum(ptas.Instance(p=[1, 1, 2], w=[1, 1, 10], machines=2, preemptive=True))
        <Result optimal: cost 23, lower bound 23, gap 0 %>
    """
    from ptas.hybrid.loop import find_optimum

    _check_before_the_run(certificate)
    result = find_optimum(instance, Budget(time_limit, memory_limit))
    if certificate:
        from ptas.certificates.files import write_certificate

        write_certificate(certificate, instance, result, 0.0, "completion", Budget(time_limit, memory_limit))
    return result


def verify(instance: Instance, certificate: str | PathLike[str]) -> "Verified":
    """Check a certificate in exact arithmetic, and return only what it proves.

    Args:
        instance: The jobs. The certificate knows its own machines and preemption. If those are not the
            instance's, there is a warning of the class `OtherProblem`.
        certificate: A file from `solve` or `optimum`.

    Returns:
        The `cost` of a feasible schedule and a `lower_bound` as fractions, with `machines` and `preemptive`.

    Raises:
        InvalidResult: The certificate is wrong, damaged or for other jobs.
        InputError: There is no such file.

    Example:
        >>> import ptas
        >>> instance = ptas.Instance(p=[10, 1, 2], r=[0, 1, 1], w=[1, 1, 5])
        >>> result = ptas.optimum(instance, certificate="proof.json")
        >>> ptas.verify(instance, "proof.json").lower_bound
        Fraction(33, 1)
    """
    from ptas.certificates.files import verified
    from ptas.certificates.verifier import other_problem

    found = verified(instance, certificate)
    if warning := other_problem({"machines": instance.machines, "preemptive": instance.preemptive}, found):
        warnings.warn(warning, OtherProblem, stacklevel=2)
    return found


def _check_before_the_run(certificate: str | PathLike[str] | None) -> None:
    if certificate:
        from ptas.certificates.files import require_certificate_path

        require_certificate_path(certificate)
