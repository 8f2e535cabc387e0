"""The adversary: a search for the instance on which an algorithm does worst.

Any better schedule proves a ratio, so no optimum is needed. The search varies an instance together with a
rival's job list, and a step costs one run of the algorithm. docs/adversary.md describes the method.

`interface.py` has the public function, and `search.py` runs one search. That climbs (`campaign.py`,
`climb.py`) by compiled moves (`proposals.py`, `moves.py`) on the `genes.py`, makes the local maximum readable
(`tidying.py`), and returns a `worst_case.py`.
"""
