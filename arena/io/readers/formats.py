"""Telling a file's format from its content, and reading it with the options given."""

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
    return str(source) if isinstance(source, str | os.PathLike) else "the graph"


def _has_logs_of_points(name: str | None) -> bool:
    """Whether a table of points without times is a log of this problem, and not just a metric."""
    if name is None:
        return False
    problem = registry.problem(name)
    return isinstance(problem.log_format, MetricLogFormat) and not problem.has_times


class FileReader:
    """`guess` names the problem of a log, if nothing else does. `remarks` name their files."""

    def __init__(
        self,
        problem: str | None,
        metric: Any,
        setting: PathLike | Instance | None,
        options: Mapping[str, Any],
        guess: Callable[[], str | None] = lambda: None,
    ) -> None:
        self.choices = ReadOptions(options)
        stated = self.choices.given.pop("problem", None)
        self.problem = problem or stated
        self.metric, self.setting, self.guess = metric, setting, guess
        self.remarks: list[str] = []
        if metric is not None and setting is not None:
            raise InputError("a setting has its own metric; give --metric or --setting, not both")

    @contextmanager
    def _about(self, place: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
        finally:
            self.remarks += (f"{place}: {remark}" for remark in self.choices.remarks)
            self.choices.remarks.clear()

    def _open(self, source: Any) -> tuple[str, list[Any]]:
        """A file's text, or else its JSON objects."""
        text, guessed = decode(read_bytes(source), self.choices.text("encoding"))
        suffixes = PurePath(str(source).lower()).suffixes
        is_json = text.lstrip().startswith(("{", "[")) and not {".csv", ".tsv"} & {*suffixes}
        if is_json or not text.strip() or (".json" in suffixes and not graphs.recognizes(text)):
            return "", parse_documents(text)
        if guessed:
            self.choices.say("what is not UTF-8 is read as cp1252; --set encoding= names another")
        return text, []

    def instances(self, source: Any) -> list[Instance]:
        label = _label(source)
        with self._about(label):
            if not isinstance(source, str | os.PathLike):
                return [self._alone(lambda: graphs.from_graph(source, self.choices))]
            text, documents = self._open(source)
            if documents and graphs.is_node_link(documents[0]):
                return [self._alone(lambda: graphs.from_node_link(documents[0], self.choices))]
            found = None if documents else self._from_text(text)
        if isinstance(found, Table):
            return [self._from_log(found, label)]
        if found:
            return [found]
        instances = []
        for index, document in enumerate(documents):
            with self._about(place_of(label, index, len(documents))):
                self._only(["shortest_paths"])
                instances.append(self._fitting(self._from_json(document)))
        return instances

    def _from_json(self, document: Any) -> Instance:
        data = Field(document)
        if self.choices.flag("shortest_paths") and "metric" in data["setting"]:
            metric = data["setting"]["metric"]
            if metric["kind"].value == "matrix":
                closed = spaces.with_triangles(Matrix.read_symmetric(metric), self.choices)
                data["setting"].value["metric"] = closed.to_json()
        return Instance.from_json(document)

    def _only(self, options: Collection[str]) -> None:
        """The file is a whole instance, so most options would be ignored."""
        if self.metric is not None or self.setting is not None:
            raise InputError("this file has its own setting; leave out --metric and --setting")
        check_names(self.choices.given, [*options, "encoding"], "option")

    def _fitting(self, instance: Instance) -> Instance:
        if self.problem and registry.problem(self.problem) is not instance.problem:
            raise InputError(
                f"this is a {instance.problem.name} instance, not {self.problem}; "
                "leave out --problem"
            )
        return instance

    def _whole(self, read: Callable[..., Converted], text: str) -> Instance:
        self._only(takes := defaults(read))
        options = self.choices.given | ({"problem": self.problem} if self.problem else {})
        instance, remarks = read(text, **{k: v for k, v in options.items() if k in takes})
        self.choices.remarks += remarks
        return self._fitting(instance)

    def _from_text(self, text: str) -> Instance | Table:
        """The instance, or the table if it is a log."""
        for module in (graphs, tsplib):
            if module.recognizes(text):
                return self._alone(lambda: module.read(text, self.choices))  # noqa: B023
        columns = any(f"{role}_column" in self.choices for role in ROLES)
        as_log = columns or self.metric is not None or self.setting is not None
        for file_format in file_formats():
            if file_format.marked:
                plausible = not columns
            else:
                plausible = not as_log and self.problem in (None, *file_format.problems)
            if plausible and file_format.recognizes(text):
                return self._whole(file_format.read, text)

        table = Table(space_tables.without_dicts(text), self.choices)
        timed = table.named("time") or table.candidates("time")
        first = table.rows[0].cells[0] if table.rows else ""
        if self.metric is not None or self.setting is not None or timed:
            return table
        if not table.header and is_value(first) and not is_number(first):
            return table  # It starts with a date.
        if space_tables.has_edges(table) or space_tables.square(table):
            return self._alone(lambda: space_tables.read(table))
        if table.named("x") or table.candidates("x"):
            is_log = _has_logs_of_points(self.problem or self.guess())
            return table if is_log else self._alone(lambda: space_tables.read(table))
        if table.header or columns or table.width <= 1:
            return table
        if table.width == 3 and all(re.fullmatch(r"[\w-]+", r.cells[0]) for r in table.rows):
            return self._alone(lambda: space_tables.read(table))
        if table.width == 2 and not is_number(first) and not _has_logs_of_points(self.problem):
            return self._alone(lambda: space_tables.read(table))
        raise InputError(
            f"line {table.everything[0].line}: there is no header, and "
            f"{quote(table.delimiter.join(table.everything[0].cells))} could mean several things. "
            "Add one, such as `t,at` for a log or `source,target` for edges, or number the "
            "columns: --set time_column=1 --set point_column=2. "
            "For a cache trace, expected one block number a line"
        )

    def _alone(self, read: Callable[[], Space]) -> Instance:
        if self.metric is not None or self.setting is not None:
            raise InputError("this is a metric; give the log as FILE, and this as --metric")
        problem = registry.problem(self.problem or self.guess() or settings.default_problem())
        settings.checked_format(problem, self.choices)
        space = read()
        self.choices.say(f"this is only a metric, so the {problem.name} instance has no requests")
        return Instance(problem, settings.make(problem, space, self.choices), (), space.names)

    def _space(self, wanted: Collection[str]) -> Space:
        choices = self.choices
        if not isinstance(self.metric, str | os.PathLike):
            return graphs.from_graph(self.metric, choices)
        text, documents = self._open(self.metric)
        if documents and graphs.is_node_link(documents[0]):
            return graphs.from_node_link(documents[0], choices)
        if documents:
            if "scale" in choices:
                raise InputError("--set scale does not apply to a metric in JSON; leave it out")
            if "kind" in Field(documents[0]):
                return Space(read_metric(Field(documents[0])))
            instance = self._from_json(documents[0])
            if not hasattr(instance.setting, "metric"):
                raise InputError(f"{instance.problem.name} has no metric; give it as --setting")
            return Space(instance.setting.metric, instance.names)
        for module in (graphs, tsplib):
            if module.recognizes(text):
                space: Space = module.read(text, choices)
                return space
        return space_tables.read(Table(space_tables.without_dicts(text), choices), wanted)

    def _model(self) -> Instance | None:
        """The instance whose setting is to be used."""
        if self.setting is None or isinstance(self.setting, Instance):
            return self.setting
        with self._about(str(self.setting)):
            text, documents = self._open(self.setting)
            if text:
                raise InputError("--setting takes an instance file; give a metric as --metric")
            return self._fitting(self._from_json(documents[0]))

    def _log_problem(self, model: Instance | None) -> Problem:
        if model:
            fixed = settings.foreign_options(self.choices)
            fixed += [key for key in ("scale", "norm") if key in self.choices]
            if fixed:
                raise InputError(f"--setting fixes what --set {fixed[0]} would; give only one")
            return model.problem
        name = self.problem or self.guess()
        if not name:
            settings.foreign_options(self.choices)
            raise InputError(
                "a log does not say its problem; give --setting FILE, or --problem with one of: "
                + ", ".join(settings.metric_log_formats())
            )
        problem = registry.problem(name)
        settings.checked_format(problem, self.choices)
        return problem

    def _from_log(self, table: Table, label: str) -> Instance:
        choices, model, space = self.choices, self._model(), None
        with self._about(label):
            problem = self._log_problem(model)
            log = logs.read(
                table,
                timed=problem.has_times,
                waiting=log_format_of(problem).waiting,
                placed=model is not None or self.metric is not None,
            )
        if self.metric is not None:
            with self._about(_label(self.metric)):
                space = self._space({entry.name for entry in log.entries})
                setting = settings.make(problem, space, choices)
        with self._about(label):
            if model:
                setting, metric = model.setting, getattr(model.setting, "metric", None)
                space = Space(metric, model.names) if metric else None
            if model or space:
                placed = requests.locate(log.entries, space, choices)
            else:
                space, points = settings.space_of(log, problem, choices)
                setting = settings.make(problem, space, choices)
                placed = list(zip(log.entries, points, strict=True))
            names = space.names if space and any(space.names) else ()
            return requests.instance_of(problem, setting, placed, names, choices)
