"""A saved model and its file: plain arrays in JSON, described by schemas/model.yaml."""

from __future__ import annotations

import base64
import hashlib
import json
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from peaknorm import door
from peaknorm.data import documents
from peaknorm.errors import InputError
from peaknorm.messages import counted, quoted
from peaknorm.numerics import Floats, State

FORMAT_VERSION = 1
ARRAY_TYPES = {"f": "float64", "i": "int64", "u": "int64", "b": "bool", "U": "text"}
ARRAY_BYTES = {"float64": "<f8", "int64": "<i8", "bool": "?"}


class Model:
    """What a method learned from one study. Get one from `result.model` or `Model.load`."""

    def __init__(self, about: dict[str, Any], state: State, fill: Floats | None) -> None:
        self.about, self.state, self.fill = about, state, fill

    @property
    def method(self) -> str:
        """The id of the method that was fitted."""
        return self.about["method"]

    @property
    def features(self) -> list[str]:
        """The ids of the features that it was fitted on."""
        return list(self.about["features"])

    @classmethod
    def load(cls, path: str | PathLike[str]) -> Model:
        """Open a saved model. A file that was edited or damaged is refused."""
        path = Path(path)
        return cls.from_document(documents.load(path, "model"), path.name)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the model as one JSON file, whole or not at all."""
        door.write_files({Path(path): self.to_bytes()})

    def _repr_html_(self) -> str:
        return door.as_html(self)

    def __repr__(self) -> str:
        return f"<Model: {self.method}, {counted(len(self.features), 'feature')}>"

    def to_document(self) -> dict[str, Any]:
        document = {
            **self.about,
            "fill": None if self.fill is None else _encoded(self.fill),
            "state": {name: _encoded(array) for name, array in self.state.items()},
        }
        return {**document, "sha256": _checksum(document)}

    def to_bytes(self) -> bytes:
        return (json.dumps(self.to_document(), indent=1) + "\n").encode()

    @classmethod
    def from_document(cls, document: Mapping[str, Any], name: str) -> Model:
        if document.get("format") != "peaknorm-model":
            raise InputError(
                f"{quoted(name)} is not a saved model.", "Give a file that --save-model wrote."
            )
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


def _encoded(array: NDArray[Any]) -> dict[str, Any]:
    kind = ARRAY_TYPES[array.dtype.kind]
    data: object = (
        array.ravel().tolist()
        if kind == "text"
        else base64.b64encode(array.astype(ARRAY_BYTES[kind]).tobytes()).decode()
    )
    return {"type": kind, "shape": list(array.shape), "data": data}


def _decoded(entry: Mapping[str, Any]) -> NDArray[Any]:
    if entry["type"] == "text":
        return np.array(entry["data"], dtype=str).reshape(entry["shape"])
    data = base64.b64decode(entry["data"], validate=True)
    return np.frombuffer(data, ARRAY_BYTES[entry["type"]]).reshape(entry["shape"])


def _checksum(document: Mapping[str, Any]) -> str:
    text = json.dumps(document, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()
