"""Detect the format of a file from its content, and read it with the user's options."""

from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from arena.base.errors import InputError
from arena.base.fields import Field
from arena.base.options import check_names, defaults
from arena.io.files import PathLike, place_of
from arena.io.readers import graphs, logs, requests, settings, space_tables, spaces, traces, tsplib
from arena.io.readers.file_format import file_formats
from arena.io.readers.lines import Converted
from arena.io.readers.log_format import MetricLogFormat, log_format_of
from arena.io.readers.options import ReadOptions
from arena.io.readers.sources import Documents, content_of, is_graph, label_of
from arena.io.readers.spaces import Space
from arena.io.readers.table_kinds import HOW_TO_NUMBER, Purpose, as_log
from arena.io.readers.tables import Table
from arena.model import registry
from arena.model.instance import Instance
from arena.model.metrics import Matrix, read_metric
from arena.model.problem import Problem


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
    problem if nothing else gives it, and `to_run`, which says that an algorithm is to run on the
    result. Then only an instance file may be without requests.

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
        *,
        to_run: bool = False,
    ) -> None:
        self.to_run = to_run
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

    def instances(self, source: Any) -> list[Instance]:
        """Read the instances from any source that `arena.load` takes."""
        label = label_of(source)
        with self._about(label):
            found = self._detect(source)
        if isinstance(found, Documents):
            return self._from_documents(found.items, label)
        instance = self._from_log(found, label) if isinstance(found, Table) else found
        if self.to_run and not instance.requests:
            raise InputError(f"{label}: there is no request in it, so there is nothing to run")
        return [instance]

    def _detect(self, source: Any) -> Documents | Instance | Table:
        """Return the JSON of a source's instances, its one instance, or the table of its log."""
        if is_graph(source):
            return self._from_metric(lambda: graphs.from_graph(source, self.options))
        content = content_of(source, self.options)
        if isinstance(content, str):
            return self._from_text(content)
        if isinstance(content, Table):
            return self._from_table(content)
        if graphs.is_node_link(document := content.items[0]):
            return self._from_metric(lambda: graphs.from_node_link(document, self.options))
        return content

    def _from_documents(self, documents: list[Any], label: str) -> list[Instance]:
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
        columns = self.options.names_columns()
        is_log = columns or self.metric is not None or self.setting is not None
        for file_format in file_formats():
            if file_format.marked:
                plausible = not columns
            else:
                plausible = not is_log and self.problem in (None, *file_format.problems)
            if plausible and file_format.recognizes(text):
                return self._read_format(file_format.read, text)
        return self._from_table(Table(space_tables.without_dicts(text), self.options))

    def _from_table(self, table: Table) -> Instance | Table:
        """Return the table of a log, or the instance of a table that holds only a metric."""
        placed = self.metric is not None or self.setting is not None
        name = None if self.setting is not None else self.problem or self.guess()
        # As for a trace with one number a line, the size of a cache is enough to mean paging.
        untimed = _has_logs_of_points(name) if name else "k" in self.options
        if log := as_log(table, Purpose(placed, untimed)):
            return log
        if traces.could_be_time_id_size(table) and not space_tables.square(table):
            advice = "if its rows are `time id size`, give --set time_column=1 --set point_column=2"
            self.options.say(advice)
        elif table.header:
            advice = "if it is a log, give --set point_column=NAME, and time_column for its times"
        else:
            advice = f"if it is a log, {HOW_TO_NUMBER}"

        def read() -> Space:
            try:
                return space_tables.read(table)
            except InputError as error:
                if table.header or not untimed:
                    raise
                raise InputError(f"{error}. Or {advice}") from None

        return self._from_metric(read, f". Or {advice}")

    def _from_metric(self, read: Callable[[], Space], advice: str = "") -> Instance:
        """Build an instance without requests from a file that holds only a metric.

        `advice` says how to read the file as a log instead.
        """
        if self.metric is not None or self.setting is not None:
            raise InputError("this is a metric; give the log as FILE, and this as --metric")
        if self.to_run:
            raise InputError(
                "this reads as a metric, which has no requests to run an algorithm on; give a log "
                f"as FILE, and this as --metric{advice}"
            )
        problem = registry.problem(self.problem or self.guess() or settings.default_problem())
        settings.checked_format(problem, self.options)
        space = read()
        self.options.say(f"this is only a metric, so the {problem.name} instance has no requests")
        return Instance(problem, settings.make(problem, space, self.options), (), space.names)

    def _read_metric(self, wanted: Collection[str]) -> Space:
        """Read the metric given as `--metric`. `wanted` holds the point names that the log uses."""
        options = self.options
        if is_graph(self.metric):
            return graphs.from_graph(self.metric, options)
        content = content_of(self.metric, options, "metric_sheet")
        if isinstance(content, Table):
            return space_tables.read(content, wanted)
        if isinstance(content, Documents):
            documents = content.items
            if graphs.is_node_link(documents[0]):
                return graphs.from_node_link(documents[0], options)
            if "scale" in options:
                raise InputError("--set scale does not apply to a metric in JSON; leave it out")
            if "kind" in Field(documents[0]):
                return Space(read_metric(Field(documents[0])))
            instance = self._from_json(documents[0])
            if not hasattr(instance.setting, "metric"):
                raise InputError(f"{instance.problem.name} has no metric; give it as --setting")
            return Space(instance.setting.metric, instance.names)
        for module in (graphs, tsplib):
            if module.recognizes(content):
                space: Space = module.read(content, options)
                return space
        return space_tables.read(Table(space_tables.without_dicts(content), options), wanted)

    def _read_template(self) -> Instance | None:
        """Return the instance given as `--setting`, whose setting the log is to use."""
        if self.setting is None or isinstance(self.setting, Instance):
            return self.setting
        with self._about(label_of(self.setting)):
            content = content_of(self.setting, self.options)
            if not isinstance(content, Documents):
                raise InputError("--setting takes an instance file; give a metric as --metric")
            return self._check_problem(self._from_json(content.items[0]))

    def _log_problem(self, template: Instance | None, table: Table) -> Problem:
        """Determine the problem of a log, and check that the options suit it."""
        if template:
            fixed = settings.foreign_options(self.options)
            fixed += [key for key in ("scale", "norm") if key in self.options]
            if fixed:
                raise InputError(f"--setting fixes what --set {fixed[0]} would; give only one")
            return template.problem
        name = self.problem or self.guess()
        if not name and table.is_trace:
            name = settings.trace_problem()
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
            problem = self._log_problem(template, table)
            log = logs.read(
                table,
                timed=problem.has_times,
                waiting=log_format_of(problem).waiting,
                placed=template is not None or self.metric is not None,
            )
        if self.metric is not None:
            with self._about(label_of(self.metric)):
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
