"""A frozen model and its file: plain arrays in JSON, described by schemas/model.yaml."""

from __future__ import annotations

import base64
import hashlib
import json
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from peaknorm.data import documents
from peaknorm.errors import InputError
from peaknorm.manifests.manifest import Manifest
from peaknorm.messages import counted, quoted
from peaknorm.numerics import Floats, State

if TYPE_CHECKING:
    from peaknorm.engine.runner import Run

FORMAT_VERSION = 1
_TYPES = {"f": "float64", "i": "int64", "u": "int64", "b": "bool", "U": "text"}
_BYTES = {"float64": "<f8", "int64": "<i8", "bool": "?"}


class Model:
    """What a method learned from one study. Get one from `result.model` or `Model.load`."""

    def __init__(self, about: dict[str, Any], state: State, fill: Floats | None) -> None:
        self._about, self._state, self._fill = about, state, fill

    @property
    def method(self) -> str:
        return self._about["method"]

    @property
    def features(self) -> list[str]:
        return list(self._about["features"])

    @classmethod
    def load(cls, path: str | PathLike[str]) -> Model:
        path = Path(path)
        return cls._from_document(documents.load(path, "model"), path.name)

    def save(self, path: str | PathLike[str]) -> None:
        from peaknorm.io.writers.atomic import write_files

        write_files({Path(path): self._to_bytes()})

    def __repr__(self) -> str:
        return f"<Model: {self.method}, {counted(len(self.features), 'feature')}>"

    @classmethod
    def _of(cls, run: Run, state: State) -> Model:
        manifest, inner, ids = run.manifest, run.prepared.study, run.study.matrix.index
        given = {key: value for key, value in run.options().items() if run.settings[key]}
        for key in ("scale", "negatives", "standards", "controls", "retention"):
            given.pop(key, None)
        about = {
            "format_version": FORMAT_VERSION,
            "format": "peaknorm-model",
            "method": manifest.id,
            "package": manifest.origin.package,
            "version": manifest.origin.version,
            "state_version": manifest.state_version,
            "parameters": run.parameters,
            "options": given,
            "seed": run.settings["seed"],
            "scale": run.study.scale,
            "features": inner.matrix.index.tolist(),
            "standards": inner.matrix.index[inner.roles.standards].tolist(),
            "controls": inner.matrix.index[inner.roles.controls].tolist(),
            "unchanged": {ids[row]: why for row, why in run.status.unchanged.items()},
            "dropped": {ids[row]: why for row, why in run.status.dropped.items()},
            "design": inner.roles.design.coding,
        }
        return cls(about, state, run.prepared.fill)

    def _document(self) -> dict[str, Any]:
        document = {
            **self._about,
            "fill": None if self._fill is None else _encoded(self._fill),
            "state": {name: _encoded(array) for name, array in self._state.items()},
        }
        return {**document, "sha256": _checksum(document)}

    def _to_bytes(self) -> bytes:
        return (json.dumps(self._document(), indent=1) + "\n").encode()

    @classmethod
    def _from_document(cls, document: Mapping[str, Any], name: str) -> Model:
        if document.get("format") != "peaknorm-model":
            raise InputError(f"{quoted(name)} is not a model.", "Give a file from --save-model.")
        documents.validate(document, "model", name)
        about = dict(document)
        damaged = InputError(
            f"The model {quoted(name)} was edited or damaged.", "Use the file as it was saved."
        )
        if about.pop("sha256") != _checksum(about):
            raise damaged
        try:
            state = {key: _decoded(array) for key, array in about.pop("state").items()}
            fill = about.pop("fill")
            fill = None if fill is None else _decoded(fill).astype(np.float64)
        except (ValueError, TypeError):
            raise damaged from None
        features = about["features"]
        if len(set(features)) < len(features) or not {*about["standards"]} <= set(features):
            raise damaged
        if fill is not None and fill.shape != (len(features),):
            raise damaged
        return cls(about, state, fill)


def checked_state(returned: object, manifest: Manifest) -> State:
    """The state as it would come back from a file, so that saving can change no result."""
    if not isinstance(returned, Mapping):
        raise manifest.fault(f"returned {type(returned).__name__} from fit, not a dict of arrays")
    state = {}
    for name, value in returned.items():
        array = np.asarray(value)
        if array.dtype.kind == "O" and all(isinstance(item, str) for item in array.flat):
            array = array.astype(str)
        if not isinstance(name, str) or array.dtype.kind not in _TYPES:
            raise manifest.fault(f"has a state {name!r} that is not an array of numbers or text")
        kind = _BYTES.get(_TYPES[array.dtype.kind], array.dtype)
        state[name] = np.array(array, dtype=kind, order="C")
        state[name].flags.writeable = False
    return state


def _encoded(array: NDArray[Any]) -> dict[str, Any]:
    kind = _TYPES[array.dtype.kind]
    data: object = (
        array.ravel().tolist()
        if kind == "text"
        else base64.b64encode(array.astype(_BYTES[kind]).tobytes()).decode()
    )
    return {"type": kind, "shape": list(array.shape), "data": data}


def _decoded(entry: Mapping[str, Any]) -> NDArray[Any]:
    if entry["type"] == "text":
        return np.array(entry["data"], dtype=str).reshape(entry["shape"])
    data = base64.b64decode(entry["data"], validate=True)
    return np.frombuffer(data, _BYTES[entry["type"]]).reshape(entry["shape"])


def _checksum(document: Mapping[str, Any]) -> str:
    text = json.dumps(document, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()
