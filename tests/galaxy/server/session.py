"""What a user does in Galaxy, through its API."""

import json
import time
from pathlib import Path

import pytest
import yaml
from bioblend.galaxy import GalaxyInstance

PATIENCE = 1800
TABLES = ("dataMatrix", "sampleMetadata", "variableMetadata")


class Session:
    """One history."""

    def __init__(self, url, key, name):
        self.api = GalaxyInstance(url, key)
        self.history = self.api.histories.create_history(name)["id"]

    def upload(self, path, datatype="auto"):
        made = self.api.tools.upload_file(str(path), self.history, file_type=datatype)
        return self.finished(reference(made["outputs"][0]))

    def upload_study(self, folder):
        return {table: self.upload(Path(folder, f"{table}.tsv")) for table in TABLES}

    def run(self, tool, inputs):
        """The outputs by name, once the job has ended, well or badly."""
        made = self.api.tools.run_tool(self.history, f"peaknorm_{tool}", inputs)
        self.api.jobs.wait_for_job(made["jobs"][0]["id"], PATIENCE, interval=1, check=False)
        return {output["output_name"]: reference(output) for output in made["outputs"]}

    def invoke(self, path, inputs, **options):
        """The outputs by label, once all are there."""
        workflow = self.api.workflows.import_workflow_dict(yaml.safe_load(path.read_bytes()))
        invocation = self.api.workflows.invoke_workflow(
            workflow["id"], inputs, history_id=self.history, inputs_by="name", **options
        )
        deadline = time.monotonic() + PATIENCE
        while invocation["state"] not in ("scheduled", "completed"):
            assert invocation["state"] not in ("failed", "cancelled"), invocation["messages"]
            assert time.monotonic() < deadline
            time.sleep(1)
            invocation = self.api.invocations.show_invocation(invocation["id"])
        outputs = self.api.invocations.show_invocation(invocation["id"])["outputs"]
        return {label: self.finished(reference(output)) for label, output in outputs.items()}

    def details(self, dataset):
        return self.api.datasets.show_dataset(dataset["id"])

    def job(self, dataset):
        return self.api.jobs.show_job(self.details(dataset)["creating_job"], full_details=True)

    def finished(self, dataset):
        deadline = time.monotonic() + PATIENCE
        while (state := self.details(dataset)["state"]) != "ok":
            assert state not in ("error", "paused"), self.details(dataset)["misc_info"]
            assert time.monotonic() < deadline
            time.sleep(1)
        return dataset

    def preview(self, dataset):
        """The response that the browser gets for the eye icon."""
        url = f"{self.api.url}/datasets/{self.finished(dataset)['id']}/display?preview=true"
        return self.api.make_get_request(url)

    def text(self, dataset):
        return self.api.datasets.download_dataset(self.finished(dataset)["id"]).decode()

    def steps(self, provenance):
        return json.loads(self.text(provenance))["steps"]

    def cells(self, matrix):
        """By (feature, injection), with NaN for a missing value."""
        header, *rows = (line.split("\t") for line in self.text(matrix).splitlines())
        return {
            (feature, injection): float("nan" if cell == "NA" else cell)
            for feature, *row in rows
            for injection, cell in zip(header[1:], row, strict=True)
        }


def close_to(cells, rel=1e-12):
    """Two processes may get different BLAS kernels, which round the last digit differently."""
    return pytest.approx(cells, rel=rel, abs=0, nan_ok=True)


def reference(dataset):
    return {"src": "hda", "id": dataset["id"]}


def chained(outputs):
    """One tool's outputs as the next one's inputs."""
    return {name: outputs[f"{name}_out"] for name in (*TABLES, "provenance")}
