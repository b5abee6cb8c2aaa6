"""The claims that the fuzzer checks: theorems, lemmas and algorithms' rules, as executable code.

Each problem has a module or a folder here. A module's `CLAIMS` list, which an entry point names,
gives the name, statement, source and status of each claim. The functions above the list do the
checking: each reads the `Evidence` of one run and yields facts that must hold. `claim.py` and
`evidence.py` define these types.
"""
