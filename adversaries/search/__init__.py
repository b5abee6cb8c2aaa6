"""Black-box search for instances on which an algorithm does badly.

The search knows nothing about the algorithm except what its runs show. It maximizes a score,
usually ALG/OPT. An instance together with its score is a `Trial`, and its size is its number of
requests.

- `attack` runs a search from start to end, and `islands` spreads one over many workers.
- `objective` defines the score, `scope` the feasible instances, and `budget` when to stop.
- `state` holds what the methods share, including a `population` of good instances.
- `portfolio` interleaves the methods: `local` search with the operators of `breeding`, the tree
  searches in `tree_search`, random instances and loops, and the exact solver.
- `polish` optimizes an instance's times and distances by linear programming. `linear` records the
  constraints under which a run makes the same decisions, `tracing` makes such a run, and `region`
  solves the LP. `cutting` goes further, by ignoring the constraints that do not matter.
- `scaling` grows small bad instances into large ones, once `compacting` has removed spare parts.
- `simplify` shrinks the result, with `simplify_programs` for a long one, and `corpus` stores it.
- `limits` finds the number that its ratio approaches, and `growth` its ratio along a loop.
- `asymptotic` searches for the worst loop instead. Loops come from `programs`, which the fuzzer
  also uses for long inputs, or from `copies` where requests have times.
"""
