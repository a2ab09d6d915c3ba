"""What the tests see of KNIME, whichever back end is behind it.

A table is an Arrow table whose first column holds the RowIDs, a binary port is a Blob, and an
optional port that is not connected is None.
"""

import copy
from dataclasses import dataclass, field

import pyarrow as pa

ROW_ID = "<RowID>"
MODULE = "peaknorm_nodes"


class NodeError(Exception):
    """The node failed with this message."""


class SettingsError(NodeError):
    """It failed in configure, so it stays red."""


@dataclass(frozen=True)
class Blob:
    id: str
    data: bytes


@dataclass(frozen=True)
class Field:
    """A control of a dialog."""

    label: str
    kind: str
    choices: list
    advanced: bool


@dataclass
class Run:
    """The context of one execution, and then its result."""

    cancel_after: int | None = None
    progress: list = field(default_factory=list)
    warning: str = ""
    outputs: dict = field(default_factory=dict)
    view: str = ""
    flow_variables: dict = field(default_factory=dict)
    announced: dict = field(default_factory=dict)  # the flow variables after configure

    def set_warning(self, text):
        self.warning = text

    def set_progress(self, share, text):
        assert 0 <= share <= 1
        self.progress.append((share, text))

    def is_canceled(self):
        return self.cancel_after is not None and len(self.progress) >= self.cancel_after

    @property
    def study(self):
        return [self.outputs[port] for port in ("Samples", "Features", "Provenance")]


class Backend:
    """Subclasses give `nodes`, `version`, `defaults`, `loaded`, `dialog` and `execute`.

    `loaded(node_id, saved, version)` opens settings that this version of the extension saved, and
    returns them as the node would save them now.
    """

    def run(self, node_id, *inputs, context=None, saved=None, **changes):
        saved = copy.deepcopy(saved or self.defaults(node_id))
        for name, value in changes.items():
            if isinstance(saved[name], dict):
                saved[name]["manualFilter"]["manuallySelected"] = value
            else:
                saved[name] = value
        run = context or Run()
        self.execute(node_id, saved, inputs, run)
        for table in run.outputs.values():
            if not isinstance(table, Blob):
                _check_as_java_would(table)
        return run


def _check_as_java_would(table):
    names, keys = table.column_names, table.column(0).to_pylist()
    assert len(set(names)) == len(names)
    assert all(name and name == name.strip() for name in names)
    assert len(set(keys)) == len(keys)
    assert None not in keys


def table_of(frame):
    columns = {name: pa.array(frame[name].tolist(), from_pandas=True) for name in frame}
    return pa.table({ROW_ID: pa.array(list(frame.index), pa.string()), **columns})


def frame_of(table):
    return table.to_pandas().set_index(ROW_ID).rename_axis(None)
