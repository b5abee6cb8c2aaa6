"""Detect the format of a file from its content, and read it with the user's options."""

import os
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from pathlib import PurePath
from typing import Any

from arena.base.errors import InputError, quote
from arena.base.fields import Field
from arena.base.options import check_names, defaults
from arena.io.files import PathLike, parse_documents, place_of
from arena.io.readers import graphs, logs, requests, settings, space_tables, spaces, tsplib
from arena.io.readers.decimals import is_number
from arena.io.readers.file_format import file_formats
from arena.io.readers.lines import Converted
from arena.io.readers.log_format import MetricLogFormat, log_format_of
from arena.io.readers.options import ROLES, ReadOptions
from arena.io.readers.spaces import Space
from arena.io.readers.tables import Table, is_value
from arena.io.texts import decode, read_bytes
from arena.model import registry
from arena.model.instance import Instance
from arena.model.metrics import Matrix, read_metric
from arena.model.problem import Problem


def _label(source: Any) -> str:
    """Return the name by which messages refer to a path or a networkx graph."""
    return str(source) if isinstance(source, str | os.PathLike) else "the graph"


def _has_logs_of_points(name: str | None) -> bool:
    """Whether a table of points without times is a log of this problem, and not just a metric."""
    if name is None:
        return False
    problem = registry.problem(name)
    return isinstance(problem.log_format, MetricLogFormat) and not problem.has_times


class FileReader:
    """Reads instances from a file in any supported format.

    A file holds whole instances (JSON or a benchmark format), a request log, or only a metric. The
    arguments are those of `arena.load`, except for `guess`, which is called for the name of the
    problem if nothing else gives it.

    Attributes:
        remarks: What was assumed or left out while reading. Each starts with the name of its file.
    """

    def __init__(
        self,
        problem: str | None,
        metric: Any,
        setting: PathLike | Instance | None,
        options: Mapping[str, Any],
        guess: Callable[[], str | None] = lambda: None,
    ) -> None:
        self.options = ReadOptions(options)
        stated = self.options.given.pop("problem", None)
        self.problem = problem or stated
        self.metric, self.setting, self.guess = metric, setting, guess
        self.remarks: list[str] = []
        if metric is not None and setting is not None:
            raise InputError("a setting has its own metric; give --metric or --setting, not both")

    @contextmanager
    def _about(self, place: str) -> Iterator[None]:
        """Prefix `place` to the errors and remarks that arise inside the block."""
        try:
            yield
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
        finally:
            self.remarks += (f"{place}: {remark}" for remark in self.options.remarks)
            self.options.remarks.clear()

    def _open(self, source: Any) -> tuple[str, list[Any]]:
        """Return `("", documents)` for a JSON file, and `(text, [])` for any other."""
        text, guessed = decode(read_bytes(source), self.options.text("encoding"))
        suffixes = PurePath(str(source).lower()).suffixes
        is_json = text.lstrip().startswith(("{", "[")) and not {".csv", ".tsv"} & {*suffixes}
        if is_json or not text.strip() or (".json" in suffixes and not graphs.recognizes(text)):
            return "", parse_documents(text)
        if guessed:
            self.options.say("what is not UTF-8 is read as cp1252; --set encoding= names another")
        return text, []

    def instances(self, source: Any) -> list[Instance]:
        """Read the instances from a path or a networkx graph."""
        label = _label(source)
        with self._about(label):
            if not isinstance(source, str | os.PathLike):
                return [self._from_metric(lambda: graphs.from_graph(source, self.options))]
            text, documents = self._open(source)
            if documents and graphs.is_node_link(documents[0]):
                return [
                    self._from_metric(lambda: graphs.from_node_link(documents[0], self.options))
                ]
            found = None if documents else self._from_text(text)
        if isinstance(found, Table):
            return [self._from_log(found, label)]
        if found:
            return [found]
        instances = []
        for index, document in enumerate(documents):
            with self._about(place_of(label, index, len(documents))):
                self._check_options(["shortest_paths"])
                instances.append(self._check_problem(self._from_json(document)))
        return instances

    def _from_json(self, document: Any) -> Instance:
        """Build an instance from JSON, first applying the option `shortest_paths` to its metric."""
        data = Field(document)
        if self.options.flag("shortest_paths") and "metric" in data["setting"]:
            metric = data["setting"]["metric"]
            if metric["kind"].value == "matrix":
                closed = spaces.ensure_triangle_inequality(
                    Matrix.read_symmetric(metric), self.options
                )
                data["setting"].value["metric"] = closed.to_json()
        return Instance.from_json(document)

    def _check_options(self, allowed: Collection[str]) -> None:
        """For a file that holds a whole instance, reject the options that would be ignored."""
        if self.metric is not None or self.setting is not None:
            raise InputError("this file has its own setting; leave out --metric and --setting")
        check_names(self.options.given, [*allowed, "encoding"], "option")

    def _check_problem(self, instance: Instance) -> Instance:
        """Return the instance, after checking that it is of the problem that the user named."""
        if self.problem and registry.problem(self.problem) is not instance.problem:
            raise InputError(
                f"this is a {instance.problem.name} instance, not {self.problem}; "
                "leave out --problem"
            )
        return instance

    def _read_format(self, read: Callable[..., Converted], text: str) -> Instance:
        """Read a whole instance with the `read` function of a `FileFormat`."""
        accepted = defaults(read)
        self._check_options(accepted)
        given = dict(self.options.given)
        if self.problem:
            given["problem"] = self.problem
        instance, remarks = read(text, **{k: v for k, v in given.items() if k in accepted})
        self.options.remarks += remarks
        return self._check_problem(instance)

    def _from_text(self, text: str) -> Instance | Table:
        """Detect the format of a text that is not JSON. Return its instance, or a log's table."""
        for module in (graphs, tsplib):
            if module.recognizes(text):
                return self._from_metric(lambda: module.read(text, self.options))  # noqa: B023
        columns = any(f"{role}_column" in self.options for role in ROLES)
        as_log = columns or self.metric is not None or self.setting is not None
        for file_format in file_formats():
            if file_format.marked:
                plausible = not columns
            else:
                plausible = not as_log and self.problem in (None, *file_format.problems)
            if plausible and file_format.recognizes(text):
                return self._read_format(file_format.read, text)

        table = Table(space_tables.without_dicts(text), self.options)
        timed = table.named("time") or table.candidates("time")
        first = table.rows[0].cells[0] if table.rows else ""
        if self.metric is not None or self.setting is not None or timed:
            return table
        if not table.header and is_value(first) and not is_number(first):
            return table  # It starts with a date.
        if space_tables.has_edges(table) or space_tables.square(table):
            return self._from_metric(lambda: space_tables.read(table))
        if table.named("x") or table.candidates("x"):
            is_log = _has_logs_of_points(self.problem or self.guess())
            return table if is_log else self._from_metric(lambda: space_tables.read(table))
        if table.header or columns or table.width <= 1:
            return table
        if table.width == 3 and all(re.fullmatch(r"[\w-]+", r.cells[0]) for r in table.rows):
            return self._from_metric(lambda: space_tables.read(table))
        if table.width == 2 and not is_number(first) and not _has_logs_of_points(self.problem):
            return self._from_metric(lambda: space_tables.read(table))
        raise InputError(
            f"line {table.everything[0].line}: there is no header, and "
            f"{quote(table.delimiter.join(table.everything[0].cells))} could mean several things. "
            "Add one, such as `t,at` for a log or `source,target` for edges, or number the "
            "columns: --set time_column=1 --set point_column=2. "
            "For a cache trace, expected one block number a line"
        )

    def _from_metric(self, read: Callable[[], Space]) -> Instance:
        """Build an instance without requests from a file that holds only a metric."""
        if self.metric is not None or self.setting is not None:
            raise InputError("this is a metric; give the log as FILE, and this as --metric")
        problem = registry.problem(self.problem or self.guess() or settings.default_problem())
        settings.checked_format(problem, self.options)
        space = read()
        self.options.say(f"this is only a metric, so the {problem.name} instance has no requests")
        return Instance(problem, settings.make(problem, space, self.options), (), space.names)

    def _read_metric(self, wanted: Collection[str]) -> Space:
        """Read the metric given as `--metric`. `wanted` holds the point names that the log uses."""
        options = self.options
        if not isinstance(self.metric, str | os.PathLike):
            return graphs.from_graph(self.metric, options)
        text, documents = self._open(self.metric)
        if documents and graphs.is_node_link(documents[0]):
            return graphs.from_node_link(documents[0], options)
        if documents:
            if "scale" in options:
                raise InputError("--set scale does not apply to a metric in JSON; leave it out")
            if "kind" in Field(documents[0]):
                return Space(read_metric(Field(documents[0])))
            instance = self._from_json(documents[0])
            if not hasattr(instance.setting, "metric"):
                raise InputError(f"{instance.problem.name} has no metric; give it as --setting")
            return Space(instance.setting.metric, instance.names)
        for module in (graphs, tsplib):
            if module.recognizes(text):
                space: Space = module.read(text, options)
                return space
        return space_tables.read(Table(space_tables.without_dicts(text), options), wanted)

    def _read_template(self) -> Instance | None:
        """Return the instance given as `--setting`, whose setting the log is to use."""
        if self.setting is None or isinstance(self.setting, Instance):
            return self.setting
        with self._about(str(self.setting)):
            text, documents = self._open(self.setting)
            if text:
                raise InputError("--setting takes an instance file; give a metric as --metric")
            return self._check_problem(self._from_json(documents[0]))

    def _log_problem(self, template: Instance | None) -> Problem:
        """Determine the problem of a log, and check that the options suit it."""
        if template:
            fixed = settings.foreign_options(self.options)
            fixed += [key for key in ("scale", "norm") if key in self.options]
            if fixed:
                raise InputError(f"--setting fixes what --set {fixed[0]} would; give only one")
            return template.problem
        name = self.problem or self.guess()
        if not name:
            settings.foreign_options(self.options)
            raise InputError(
                "a log does not say its problem; give --setting FILE, or --problem with one of: "
                + ", ".join(settings.metric_log_formats())
            )
        problem = registry.problem(name)
        settings.checked_format(problem, self.options)
        return problem

    def _from_log(self, table: Table, label: str) -> Instance:
        """Build an instance from a log. The metric is from `--setting`, `--metric` or the log."""
        options = self.options
        template = self._read_template()
        space = None
        with self._about(label):
            problem = self._log_problem(template)
            log = logs.read(
                table,
                timed=problem.has_times,
                waiting=log_format_of(problem).waiting,
                placed=template is not None or self.metric is not None,
            )
        if self.metric is not None:
            with self._about(_label(self.metric)):
                space = self._read_metric({entry.name for entry in log.entries})
                setting = settings.make(problem, space, options)
        with self._about(label):
            if template:
                setting = template.setting
                metric = getattr(setting, "metric", None)
                space = Space(metric, template.names) if metric else None
            if template or space:
                placed = requests.locate(log.entries, space, options)
            else:
                space, points = settings.space_of(log, problem, options)
                setting = settings.make(problem, space, options)
                placed = list(zip(log.entries, points, strict=True))
            names = space.names if space and any(space.names) else ()
            return requests.instance_of(problem, setting, placed, names, options)
