"""The problems. Each is a folder with the same files.

`model` has the setting and the request, `rules` the referee, the view and the algorithms' base
class, `optimum` the offline solver, `moves` the adversary's actions, `samples` random inputs, and
`search` the ways to vary an input.
"""
