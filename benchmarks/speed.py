"""Print the rows of docs/speed.md: each measurement, with a baseline measured in the same run.

python benchmarks/speed.py [TEXT]    # only the parts whose name contains TEXT
"""

import sys
from collections.abc import Callable, Iterator

import optima
import scaling
import throughput
from timing import HEADING, Row

PARTS: dict[str, Callable[[], Iterator[Row]]] = {
    "environments": throughput.environments,
    "vector": throughput.vector_environments,
    "instances": throughput.instances,
    "optima": optima.rows,
    "trace": throughput.trace,
    "cachetools": throughput.against_cachetools,
    "jobs": throughput.jobs,
    "help": throughput.start_up,
    "scaling": scaling.rows,
}


def main() -> None:
    print(HEADING)
    for name, part in PARTS.items():
        if "".join(sys.argv[1:]) in name:
            for row in part():
                print(row, flush=True)


if __name__ == "__main__":
    main()
