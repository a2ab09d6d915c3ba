"""Drive the nodes through the stand-in, as KNIME would."""

import importlib
from pathlib import Path

import pyarrow as pa
from driving import MODULE, Backend, Blob, Field, NodeError, SettingsError


def paths():
    return [Path(__file__).with_name("standin")]


class Knime(Backend):
    def __init__(self, about):
        self.api = importlib.import_module("knime.extension")
        self.version = about["version"]
        self.api.NODES.clear()
        importlib.import_module(MODULE)
        self._classes = {key: cls for key, (cls, _) in self.api.NODES.items()}
        self.nodes = {
            key: about | {side: self._names(cls, side) for side in ("input", "output")}
            for key, (cls, about) in self.api.NODES.items()
        }

    def _names(self, cls, side):
        return [port.name for port in getattr(cls, f"{side}_ports", [])]

    def _controls(self, node_id):
        members = vars(self._classes[node_id]).items()
        return {name: member for name, member in members if isinstance(member, self.api.Control)}

    def defaults(self, node_id):
        return {name: control.saved for name, control in self._controls(node_id).items()}

    def loaded(self, node_id, saved, version):
        now = {}
        for name, control in self._controls(node_id).items():
            if name in saved:
                control.loaded(saved[name])
            elif control.exists_in(version):
                raise SettingsError(f'Parameter missing for key "{name}".')
            if control.exists_in(self.version):
                now[name] = saved.get(name, control.saved)
        return now

    def dialog(self, node_id, *inputs):
        def field(control):
            table = None if control.port_index is None else inputs[control.port_index]
            choices = [*([] if table is None else table.column_names[1:]), *(control.choices or [])]
            return Field(control.label, control.kind, choices, control.advanced)

        return {name: field(control) for name, control in self._controls(node_id).items()}

    def execute(self, node_id, saved, inputs, run):
        node = self._classes[node_id]()
        for name, control in self._controls(node_id).items():
            setattr(node, name, control.loaded(saved[name]))
        ports = zip(getattr(node, "input_ports", []), inputs, strict=True)
        pairs = [self._given(port, given) for port, given in ports]
        try:
            specs = node.configure(run, *(spec for spec, _ in pairs))
            run.announced = dict(run.flow_variables)
            *outputs, view = node.execute(run, *(value for _, value in pairs))
        except self.api.InvalidParametersError as error:
            raise SettingsError(str(error)) from error
        except Exception as error:
            raise NodeError(str(error)) from error
        run.view = view.html
        for port, spec, output in zip(node.output_ports, specs, outputs, strict=True):
            assert getattr(spec, "id", None) == port.id
            assert isinstance(output, bytes if port.id else self.api.Table)
            run.outputs[port.name] = Blob(port.id, output) if port.id else output.to_pyarrow()

    def _given(self, port, given):
        """Its spec and its value."""
        if given is None:
            assert port.optional
            return None, None
        if port.id:
            assert given.id == port.id
            return self.api.BinaryPortObjectSpec(given.id), given.data
        table = self.api.Table(pa.Table.from_batches(given.to_batches(50), given.schema))
        return table.schema, table
