"""Scripted adversaries: each follows a known construction, such as a lower bound from a paper.

Run one with `arena play PROBLEM --adversary NAME`. The parameters of its constructor are options
for `--set`.
"""
