"""Search over programs: short descriptions of long inputs, made of nested loops.

An additive constant hides everything on a short input, and editing a long one request by request is
hopeless. These searches edit the program instead.

- `alphabet` draws settings of growing size, and lists the requests that programs may use.
- `generation` makes random programs, mutates them, and pumps their repeat counts.
- `player` runs an algorithm through a program, within a limit on work.
- `long_inputs` looks for a long input that exceeds a bound. The fuzzer uses it.
- `rates` measures how fast the costs grow along a loop, and `loops` looks for the worst loop.
- `state_space` proposes the worst cycle of a small game, and `elite` keeps the best programs.
"""
