"""Drive the nodes through KNIME's own Python back end, in the checkout that KNIME_PYTHON names.

Only Java's side is imitated: the calls that it makes, and the objects that it hands over.
"""

import importlib
import itertools
import json
import os
import tempfile
from pathlib import Path
from types import SimpleNamespace
from xml.etree import ElementTree

import pyarrow as pa
from driving import MODULE, Backend, Blob, Field, NodeError, SettingsError

_BINARY = "org.knime.python3.nodes.ports.PythonBinaryBlob"
_SMALL = 2**22  # bytes


def paths():
    parts = ("", ".nodes", ".views", ".arrow", ".arrow.types")
    checkout = Path(os.environ["KNIME_PYTHON"])
    found = [checkout / f"org.knime.python3{part}/src/main/python" for part in parts]
    assert all(map(Path.is_dir, found)), f"{checkout} is not a checkout of knime/knime-python"
    return found


def java(**answers):
    """An object whose methods give fixed answers."""
    return SimpleNamespace(**{name: lambda *_, a=answer: a for name, answer in answers.items()})


class Knime(Backend):
    def __init__(self, about):
        launcher = importlib.import_module("_node_backend_launcher")
        launcher._to_java_list, launcher._create_linked_hashmap = list, dict
        importlib.import_module("knime._views")
        self._arrow = importlib.import_module("knime._arrow._backend")
        self._arrow.convert_schema = lambda schema: None
        self._tables, self.version = launcher.kat, about["version"]
        self._scratch, self._count = tempfile.TemporaryDirectory(), itertools.count()
        _register_date_and_time()
        launcher.kn._nodes.clear()
        self._backend = launcher._KnimeNodeBackend()
        self._backend.loadExtension(f"{about['group_id']}.{about['name']}", MODULE, self.version)
        self.nodes = {node["id"]: node for node in json.loads(self._backend.retrieveNodesAsJson())}
        categories = json.loads(self._backend.retrieveCategoriesAsJson())
        for node in self.nodes.values():
            assert node["category"] in [f"{c['path']}/{c['level_id']}" for c in categories]
            # Java reads the descriptions as XML.
            for text in (node["full_description"], *(o["description"] for o in node["options"])):
                ElementTree.fromstring(f"<text>{text}</text>")
            for side in ("input", "output"):
                node[side] = [port["name"] for port in node[f"{side}_port_specifier"]]

    def _file(self):
        return str(Path(self._scratch.name, str(next(self._count))))

    def _sink(self):
        return java(
            getIdentifier="org.knime.python3.arrow",
            getAbsolutePath=self._file(),
            reportBatchWritten=None,
            setColumnarSchema=None,
            setFinalSize=None,
        )

    def _proxy(self, node_id, view="", run=None):
        def fail(message, details, of_settings):
            raise (SettingsError if of_settings else NodeError)(message)

        def store():
            path = self._file()
            return java(get_key=path, get_file_path=path)

        callback = java(
            log=None,
            get_flow_variables={},
            set_flow_variables=None,
            get_preferred_value_types_as_json="[]",
            create_view_sink=java(
                getIdentifier="org.knime.python3.views",
                getOutputFilePath=view,
                setCanBeUsedInReport=None,
            ),
        )
        callback.set_failure, callback.create_sink = fail, self._sink
        callback.create_filestore_file = store
        if run:
            callback.set_flow_variables = run.flow_variables.update
        proxy = self._backend.createNodeFromExtension(node_id)
        proxy.initializeJavaCallback(callback)
        return proxy

    def _given(self, given):
        """Its spec and its port object."""
        if isinstance(given, Blob):
            Path(path := self._file()).write_bytes(given.data)
            about = json.dumps({"id": given.id})
            return (
                java(getJavaClassName=f"{_BINARY}PortObjectSpec", toJsonString=about),
                java(getJavaClassName=f"{_BINARY}FileStorePortObject", getFilePath=path),
            )
        table, sink = self._tables._create_table_from_pyarrow(given, None), self._sink()
        with self._arrow.ArrowDataSink(sink) as writer:
            if given.nbytes > _SMALL:
                table._write_to_sink(writer)  # in KNIME's own batches, of up to 64 MiB
            else:
                # So that a small table comes in several batches too.
                for start in range(0, max(len(given), 1), 50):
                    writer.write(table._table.slice(start, 50))
        schema = table.schema
        for column in schema:
            kind = str(column.ktype)
            column.metadata = {"preferred_value_type": kind, "displayed_column_type": kind}
        about, source = json.dumps(schema.serialize()), self._source(sink.getAbsolutePath())
        return (
            java(getJavaClassName="org.knime.core.data.DataTableSpec", toJsonString=about),
            java(getJavaClassName="org.knime.core.node.BufferedDataTable", getDataSource=source),
        )

    def _source(self, path):
        return java(
            getIdentifier="org.knime.python3.arrow",
            getAbsolutePath=path,
            isFooterWritten=True,
            hasColumnNames=False,
        )

    def _connected(self, node_id, inputs):
        """The specs, the port objects, and the map from ports to their places."""
        pairs, places = [], {}
        ports = self.nodes[node_id]["input_port_specifier"]
        for at, (port, given) in enumerate(zip(ports, inputs, strict=True)):
            if given is not None:
                key = port["name"] if port["optional"] else f"Input {port['name']} # {at}"
                places[key] = [len(pairs)]
                pairs.append(self._given(given))
        return [spec for spec, _ in pairs], [value for _, value in pairs], places

    def defaults(self, node_id):
        return json.loads(self._proxy(node_id).getParameters())["model"]

    def loaded(self, node_id, saved, version):
        proxy, settings = self._proxy(node_id), json.dumps({"model": saved})
        if refusal := proxy.validateParameters(settings, version):
            raise SettingsError(refusal)
        proxy.setParameters(settings, version)
        now = json.loads(proxy.getParameters())["model"]
        # Java saves by the schema, which leaves out a setting that claims a later version.
        schema = json.loads(proxy.getSchema(self.version))["properties"]["model"]["properties"]
        return {name: now[name] for name in schema}

    def dialog(self, node_id, *inputs):
        proxy, (specs, _, places) = self._proxy(node_id), self._connected(node_id, inputs)
        json.loads(proxy.getSchema(self.version))
        context = java(get_input_specs=specs, get_input_port_map=places)
        form = json.loads(
            proxy.getDialogRepresentation(proxy.getParameters(), self.version, context)
        )
        fields = {}
        for element in form["ui_schema"]["elements"]:
            name, options = element["scope"].rpartition("/")[2], element["options"]
            schema = form["schema"]["properties"]["model"]["properties"][name]
            choices = [choice["id"] for choice in options.get("possibleValues", [])]
            choices += [choice["const"] for choice in schema.get("oneOf", [])]
            kind, advanced = schema.get("type", "string"), options.get("isAdvanced", False)
            fields[name] = Field(element["label"], kind, choices, advanced)
        return fields

    def execute(self, node_id, saved, inputs, run):
        view, settings = self._file(), json.dumps({"model": saved})
        proxy = self._proxy(node_id, view, run)
        assert proxy.validateParameters(settings, self.version) is None
        proxy.setParameters(settings, self.version)
        specs, values, places = self._connected(node_id, inputs)
        context = java(get_input_port_map=places, get_node_id="0:1")
        for name in ("set_warning", "set_progress", "is_canceled"):
            setattr(context, name, getattr(run, name))
        promised = proxy.configure(specs, context)
        run.announced = dict(run.flow_variables)
        outputs = proxy.execute(values, context)
        run.view = Path(view).read_text("utf-8")
        for name, spec, output in zip(
            self.nodes[node_id]["output"], promised, outputs, strict=True
        ):
            if hasattr(output, "getFileStoreKey"):
                assert spec.data["id"] == output.getSpec().data["id"]
                run.outputs[name] = Blob(
                    spec.data["id"], Path(output.getFileStoreKey()).read_bytes()
                )
            else:
                path = output.getPythonArrowDataSink().getAbsolutePath()
                source = self._arrow.ArrowDataSource(self._source(path))
                run.outputs[name] = _plain(self._tables.ArrowSourceTable(source).to_pyarrow())


def _plain(table):
    """With KNIME's date and time type as Arrow's."""
    columns = [
        pa.array(column.to_pylist()) if isinstance(column.type, pa.ExtensionType) else column
        for column in table.columns
    ]
    return pa.table(columns, table.column_names)


def _register_date_and_time():
    """Java announces each of its cell types. One will do, to see that they survive."""
    factory = json.dumps(
        {"value_factory_class": "org.knime.core.data.v2.time.LocalDateTimeValueFactory"},
        separators=(",", ":"),
    )
    inner = [{"type": "simple", "traits": {}}] * 2
    importlib.import_module("knime.api.types").register_python_value_factory(
        "knime.types.builtin",
        "LocalDateTimeValueFactory",
        "Local Date Time",
        json.dumps({"type": "struct", "inner_types": ["long", "long"]}),
        json.dumps({"type": "struct", "traits": {"logical_type": factory}, "inner": inner}),
        "datetime.datetime",
    )
