"""The hybrid: every means that helps, for a good schedule, a gap on flow time, or the optimum.

Start reading at loop.py. shares.py says which means runs when, and docs/code.md explains the words.
"""
