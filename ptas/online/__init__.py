"""The simulator of online rules, which learn of a job only at its release.

`rules.py` makes a rule an algorithm. `simulation.py` asks it at each event, with a `view.py` of what it may
know, and `answers.py` turns what it says into rates. `machines.py` runs those, `clock.py` keeps the
time, and `sharing.py` lays out shared machines as a real schedule.
"""
