"""`peaknorm auto`."""

from dataclasses import replace
from typing import Any

import click

from peaknorm.engine.executor import Executor
from peaknorm.manifests.outputs import AUTO_OUTPUTS
from peaknorm.manifests.parameters import command_options, shared_options
from peaknorm.tools.cli.console import show_notes, show_verdict
from peaknorm.tools.cli.files import Destination, load_study, output_options, study_options
from peaknorm.tools.cli.options import (
    SectionedCommand,
    click_options,
    jobs_option,
    params_option,
    scheduler_option,
)
from peaknorm.tools.cli.places import file_places, moved


@click.command("auto", cls=SectionedCommand)
@click_options(command_options("auto"))
@study_options
@click_options(shared_options())
@output_options(["ranking"])
@file_places(AUTO_OUTPUTS)
@jobs_option
@scheduler_option
@params_option
def command(jobs: int | None, scheduler: str | None, **values: Any) -> None:
    """Choose a method for the study, normalize it, and report.

    A short list of methods is judged on injections that are hidden from them. Nothing is dropped
    or imputed. Beside the tables come a report, verdict.json, and a recipe.yaml that repeats the
    result. Name the groups with --design, to have them protected and checked.
    """
    from peaknorm.selection.auto import execute_auto

    destination, executor = Destination.from_options(values), Executor(jobs, scheduler=scheduler)
    places = moved(AUTO_OUTPUTS, destination.folder, values)
    study = load_study(values)
    destination.check(study, extra=places.values())
    choice = execute_auto(study, values, executor)
    choice = replace(choice, advice=destination.advice(choice.result))
    contents = {
        "recipe": choice.recipe.to_yaml().encode(),
        "verdict": choice.verdict.to_json().encode(),
    }
    if places.keys() - contents.keys():
        from peaknorm import report
        from peaknorm.report.choice import choice_document

        document = choice_document(choice)
        makers = {"report_html": report.to_html, "report_pdf": report.to_pdf}
        contents |= {name: make(document) for name, make in makers.items() if name in places}
    written = destination.write(choice.result, {p: contents[name] for name, p in places.items()})
    show_notes(study, choice.result, written)
    show_verdict(choice.verdict, places, [w for w in written.warnings if w not in choice.advice])
    if shown := places.get("report_html") or places.get("report_pdf"):
        click.echo(f"The report is {click.format_filename(shown)}")
