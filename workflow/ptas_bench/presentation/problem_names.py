"""The name of a problem, as it is printed."""

from ptas.problems import Problem

ON_FLOW = ", flow time"


def with_subscripts(text: str, j: str) -> str:
    """A problem's name, with the markup `j` for each subscript. Any other text stays as it is."""
    return text.replace("_j", j) if text.removesuffix(ON_FLOW) in list(Problem) else text
