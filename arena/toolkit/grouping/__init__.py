"""The offline optimum of problems in which waiting requests are served in groups.

Facility location and aggregation both reduce to a `GroupingInstance`. The modules are:

- `model`: that common form.
- `plan`: the entry point, which splits an instance and picks a method for each part.
- `subsets`: an exact dynamic program for a few requests.
- `integer_program`: a mixed-integer program for more.
- `relaxation`, with `tables` and `sweep`: a Lagrangian lower bound for long inputs.
- `rounding`: a good solution built from that relaxation.
"""
