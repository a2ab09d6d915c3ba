"""The option --report, by which a command that corrects a study also evaluates its result."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from peaknorm.errors import InputError
from peaknorm.manifests.manifest import Manifest
from peaknorm.manifests.outputs import REPORTS
from peaknorm.manifests.parameters import role_options, shared_options
from peaknorm.messages import Messages
from peaknorm.tools.cli.files import Destination

if TYPE_CHECKING:
    from peaknorm.data.study import Study

report_option = click.option(
    "--report",
    is_flag=True,
    help="Also write report.html and report.pdf, as `peaknorm evaluate` does.",
)


class Report:
    """The report of one run. If it is not `wanted`, it changes nothing and makes no files."""

    def __init__(self, wanted: bool, destination: Destination, settings: Mapping[str, Any]) -> None:
        if wanted and destination.folder is None:
            raise InputError("--report has no folder to go to.", "Give -o DIR.")
        self._options = {option.name: settings[option.name] for option in shared_options()}
        self.files: list[str | Path] = [*REPORTS.values()] if wanted else []
        self.messages = Messages()

    def passed_on(self, settings: Mapping[str, Any], methods: Iterable[Manifest]) -> dict[str, Any]:
        """Hold back a role that only the report uses, or the run would warn that it is unused."""
        roles = {option.name for group in role_options().values() for option in group}
        unused = roles - {option.name for method in methods for option in method.options}
        return {name: v for name, v in settings.items() if not (self.files and name in unused)}

    def make(self, before: Study, after: Study) -> dict[Any, bytes]:
        if not self.files:
            return {}
        from peaknorm.evaluation.evaluate import execute_evaluation

        evaluation = execute_evaluation(before, after, self._options)
        self.messages = Messages([f"Report: {evaluation.verdict.headline}"], evaluation.warnings)
        return {REPORTS[form]: content for form, content in evaluation.reports(REPORTS).items()}
