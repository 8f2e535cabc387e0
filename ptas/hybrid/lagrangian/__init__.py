"""The hybrid's Lagrangian relaxations of the time-indexed formulation, and the exact methods built on them.

They follow each other in this order:

- price_stages.py or ratio_scale.py relaxes the machines' capacity. Those multipliers are *prices*.
- reduced_cost_fixing.py leaves the slots that a better schedule can use, which are the *timetable*.
- state_space_relaxation.py relaxes instead that each job runs once. Those multipliers are *multipliers*.
- successive_sublimation.py and beam_moves.py close the gap that is left.
- beam_multipliers.py fits the multipliers again, to the states of a wide beam.
"""
