"""`peaknorm list`."""

import json
from dataclasses import asdict

import click

from peaknorm.manifests import CATEGORIES, Manifest, installed
from peaknorm.tools.wording import needs_in_words


@click.command("list")
@click.option("--json", "as_json", is_flag=True, help="Print a JSON list, for programs.")
def command(as_json: bool) -> None:
    """Show the installed methods and what each needs."""
    registry = installed()
    methods = registry.methods.values()
    if as_json:
        click.echo(json.dumps([_described(manifest) for manifest in methods], indent=2))
    else:
        formatter = click.HelpFormatter(max_width=110)
        for category, title in CATEGORIES.items():
            members = [manifest for manifest in methods if manifest.category == category]
            if members:
                with formatter.section(title):
                    formatter.write_dl(
                        [(m.id, f"{m.summary} Needs {needs_in_words(m)}.") for m in members]
                    )
        click.echo(formatter.getvalue(), nl=False)
    for failure in registry.failures:
        click.echo(f"Warning: {failure}", err=True)


def _described(manifest: Manifest) -> dict[str, object]:
    return {
        "id": manifest.id,
        "name": manifest.name,
        "category": manifest.category,
        "summary": manifest.summary,
        "needs": {role: asdict(need) for role, need in manifest.needs.items()},
        "parameters": {parameter.name: parameter.schema for parameter in manifest.parameters},
        "example": manifest.example,
        "freezable": manifest.freezable,
        "package": manifest.origin.package,
        "version": manifest.origin.version,
    }
