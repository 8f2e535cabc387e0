"""Why a baseline gives no schedule."""


class SolverFailed(RuntimeError):
    """A solver ended with a status under which its values mean nothing."""
