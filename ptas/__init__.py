"""Schedules for Σ w·C with release dates, proven within 1 + eps of the optimum.

Make an `Instance` or `read` one from a file. Then `solve` it to a gap or find its `optimum`, and get a
`Result` with a `Schedule`. `check` and `verify` judge what was made elsewhere.
"""

from ptas.checker import check
from ptas.errors import InputError, InvalidResult, OtherProblem, WeakerCertificate
from ptas.files.reader import read
from ptas.instance import Instance
from ptas.result import Result
from ptas.schedule import Schedule
from ptas.solving import optimum, solve, verify

__version__ = "0.5.0"
__all__ = [
    "InputError",
    "Instance",
    "InvalidResult",
    "OtherProblem",
    "Result",
    "Schedule",
    "WeakerCertificate",
    "check",
    "optimum",
    "read",
    "solve",
    "verify",
]
