"""`peaknorm galaxy`."""

from pathlib import Path

import click

from peaknorm.manifests import installed, load_recipe
from peaknorm.messages import counted
from peaknorm.tools.cli.options import PATH
from peaknorm.tools.galaxy import workflows, write, write_wrappers
from peaknorm.tools.galaxy.dependency import launchers


@click.command("galaxy")
@click.option("-o", "--out", required=True, type=PATH, metavar="DIR", help="A folder of its own.")
@click.option(
    "--dependency-dir",
    type=PATH,
    metavar="DIR",
    help="Galaxy's tool_dependency_dir. Its jobs then find this installation of peaknorm.",
)
@click.option(
    "--recipe",
    type=PATH,
    metavar="FILE",
    help="Write this recipe as a Galaxy workflow, instead of the tools.",
)
def command(out: Path, dependency_dir: Path | None, recipe: Path | None) -> None:
    """Write Galaxy tools for every installed method, or a recipe as a workflow."""
    if recipe:
        if dependency_dir:
            raise click.UsageError("--dependency-dir goes with the tools, not with --recipe.")
        name = recipe.stem + workflows.SUFFIX
        write({name: workflows.workflow(load_recipe(recipe), recipe.stem)}, out)
        click.echo(f"Wrote {out / name}. In Galaxy, import it under Workflows.")
        return
    registry = installed()
    methods = list(registry.methods.values())
    write_wrappers(methods, out)
    click.echo(f"Wrote tools for {counted(len(methods), 'method')} and the commands to {out}.")
    if dependency_dir:
        write(launchers(methods), dependency_dir)
        click.echo(f"Galaxy finds this installation through {dependency_dir}.")
    click.echo(f"Add to tool_config_file in galaxy.yml: {(out / 'tool_conf.xml').absolute()}")
    for failure in registry.failures:
        click.echo(f"Warning: {failure}", err=True)
