"""`peaknorm run METHOD`: one command for each manifest."""

import shlex
from pathlib import Path
from typing import Any

import click

from peaknorm.engine.executor import Executor
from peaknorm.manifests.manifest import CATEGORIES, Manifest
from peaknorm.manifests.parameters import shared_options
from peaknorm.manifests.registry import installed
from peaknorm.tools.cli.console import show
from peaknorm.tools.cli.files import Destination, load_study, output_options, study_options
from peaknorm.tools.cli.options import (
    SectionedCommand,
    click_options,
    jobs_option,
    params_option,
    scheduler_option,
)
from peaknorm.tools.cli.report import Report, report_option
from peaknorm.tools.wording import example_arguments, needs_in_words


class Methods(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(installed().methods)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        return method_command(installed().method(cmd_name))

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        methods = installed().methods.values()
        for category, title in CATEGORIES.items():
            if rows := [(m.id, m.summary) for m in methods if m.category == category]:
                with formatter.section(title):
                    formatter.write_dl(rows)


@click.group("run", cls=Methods, subcommand_metavar="METHOD STUDY -o DIR")
def command() -> None:
    """Normalize a study with one method."""


def method_command(manifest: Manifest) -> click.Command:
    def run(
        jobs: int | None, scheduler: str | None, save_model: Path | None = None, **values: Any
    ) -> None:
        from peaknorm.engine.runner import execute

        destination, executor = (
            Destination.from_options(values),
            Executor(jobs, scheduler=scheduler),
        )
        settings = {o.name: values.pop(o.name) for o in (*manifest.parameters, *shared_options())}
        manifest.settings(settings)
        report = Report(values.pop("report"), destination, settings)
        study = load_study(values)
        destination.check(study, extra=[*report.files, *([save_model] if save_model else [])])
        result = execute(study, manifest, report.passed_on(settings, [manifest]), executor)
        extra = {save_model: result.model.to_bytes()} if save_model and result.model else {}
        written = destination.write(result, extra | report.make(study, result))
        show(study, result, written, report.messages)

    # Role options are the same everywhere; one that makes no difference here earns a warning.
    unused = [option for option in shared_options() if option not in manifest.options]
    decorators: list[Any] = [
        click_options(manifest.parameters),
        study_options,
        click_options(manifest.options),
        click_options(unused, hidden=True),
        output_options(output.name for output in manifest.outputs),
        *([_save_model] if manifest.freezable else []),
        report_option,
        jobs_option,
        scheduler_option,
        params_option,
    ]
    function: Any = run
    for decorator in reversed(decorators):
        function = decorator(function)
    return click.command(manifest.id, cls=SectionedCommand, help=_help(manifest))(function)


_save_model = click.option(
    "--save-model",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Also save what was learned, to normalize later samples with `peaknorm apply`.",
)


def _help(manifest: Manifest) -> str:
    docs = manifest.docs
    example = shlex.join(example_arguments(manifest))
    parts = [
        f"{manifest.name}. {manifest.summary}",
        docs.get("description", ""),
        f"Needs: {needs_in_words(manifest)}.",
        f"Use it when: {docs['use_when']}" if "use_when" in docs else "",
        f"Avoid it when: {docs['avoid_when']}" if "avoid_when" in docs else "",
        "\b\nExample:\n  peaknorm simulate -o study\n"
        f"  peaknorm run {manifest.id} study -o out {example}".rstrip(),
    ]
    return "\n\n".join(part for part in parts if part)
