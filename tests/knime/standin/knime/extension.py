"""A stand-in for the part of `knime.extension` that peaknorm uses. It is no part of KNIME.

The same tests run on KNIME's own back end with `make test-knime`, which keeps the two alike.
"""

from dataclasses import dataclass
from enum import Enum
from functools import partial
from types import SimpleNamespace

import pyarrow as pa

NODES = {}
NodeType = Enum("NodeType", "SOURCE SINK LEARNER PREDICTOR MANIPULATOR VISUALIZER OTHER")


class InvalidParametersError(Exception):
    pass


@dataclass
class BinaryPortObjectSpec:
    id: str


@dataclass
class Schema:
    column_names: list


class Table:
    def __init__(self, data):
        self._data = data
        self.schema = Schema(data.column_names[1:])

    @classmethod
    def from_pyarrow(cls, data):
        allowed = {pa.string(), pa.float64(), pa.int32(), pa.int64(), pa.bool_()}
        assert all(kind in allowed or pa.types.is_timestamp(kind) for kind in data.schema.types)
        assert data.schema.field(0) == pa.field("<RowID>", pa.string())
        # KNIME cuts a table of over 64 MiB again, and refuses the uneven batches that pieces give.
        assert all(column.num_chunks <= 1 for column in data.columns), "The table is in pieces."
        return cls(data)

    def to_pyarrow(self):
        return self._data


def view_html(html):
    return SimpleNamespace(html=html)


class Control:
    """`saved` is its value as a workflow stores it."""

    kind, start = "string", ""
    choices = port_index = None

    def __init__(
        self, label, description, default_value=None, is_advanced=False, since_version=None
    ):
        self.label, self.advanced, self.since = label, is_advanced, since_version or "0.0.0"
        self.saved = self.start if default_value is None else default_value

    def exists_in(self, version):
        return [*map(int, self.since.split("."))] <= [*map(int, version.split("."))]

    def loaded(self, saved):
        types = {"string": str, "boolean": bool, "integer": int, "number": int | float}
        assert isinstance(saved, types.get(self.kind, list)), f"{self.label} cannot be {saved!r}"
        return saved


class StringParameter(Control):
    def __init__(self, *texts, enum=None, **rest):
        super().__init__(*texts, **rest)
        self.choices = enum


class MultilineStringParameter(Control):
    pass


class LocalPathParameter(Control):
    def __init__(self, label, description, validator=None, **rest):
        super().__init__(label, description, **rest)


class BoolParameter(Control):
    kind, start = "boolean", False


class DoubleParameter(Control):
    kind, start = "number", 0.0

    def __init__(self, *texts, min_value=None, max_value=None, **rest):
        super().__init__(*texts, **rest)
        assert min_value is None or min_value <= self.saved
        assert max_value is None or self.saved <= max_value


class IntParameter(DoubleParameter):
    kind, start = "integer", 0


class MultiColumnParameter(Control):
    kind = "array"

    def __init__(self, label, description, port_index=0, **rest):
        super().__init__(label, description, [], **rest)
        self.port_index = port_index


class ColumnParameter(Control):
    NONE = "<none>"

    def __init__(self, *texts, port_index=0, include_none_column=False, **rest):
        super().__init__(*texts, **rest)
        self.port_index, self.choices = port_index, [self.NONE] * include_none_column

    def loaded(self, saved):
        return super().loaded(saved) or None


class ColumnFilterConfig:
    """Only the manual mode."""

    def __init__(self, included_column_names):
        self.manual_filter = SimpleNamespace(
            included=included_column_names, include_unknown_columns=True
        )

    def apply(self, schema):
        rule = self.manual_filter
        names = schema.column_names
        return Schema([n for n in names if n in rule.included or rule.include_unknown_columns])


class ColumnFilterParameter(Control):
    kind, port_index = "object", 0

    def __init__(self, label, description, default_value, **rest):
        rule = default_value.manual_filter
        saved = {
            "manuallySelected": rule.included,
            "includeUnknownColumns": rule.include_unknown_columns,
        }
        super().__init__(label, description, {"manualFilter": saved}, **rest)

    def loaded(self, saved):
        config = ColumnFilterConfig(saved["manualFilter"]["manuallySelected"])
        config.manual_filter.include_unknown_columns = saved["manualFilter"][
            "includeUnknownColumns"
        ]
        return config


def _port(side, name, description, id=None, optional=False):
    def declare(cls):
        port = SimpleNamespace(name=name, id=id, optional=optional)
        setattr(cls, side, [port, *getattr(cls, side, [])])
        return cls

    return declare


input_table = input_binary = partial(_port, "input_ports")
output_table = output_binary = partial(_port, "output_ports")
output_view = partial(_port, "output_view")


def category(path, level_id, name, description, icon, after=""):
    return f"{path}/{level_id}"


def node(name, node_type, icon_path, category, keywords=None, id=None):
    def register(cls):
        about = {"name": name, "category": category, "icon_path": icon_path}
        NODES[id] = cls, about | {"short_description": cls.__doc__.splitlines()[0]}

    return register
