"""The one way up through the layers, for conveniences such as `Study.write`.

A name is imported when it is first used. The layer check allows this in no other module.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from peaknorm.io.anndata_objects import from_anndata as from_anndata
    from peaknorm.io.anndata_objects import to_anndata as to_anndata
    from peaknorm.io.writers.atomic import write_files as write_files
    from peaknorm.io.writers.study import write as write
    from peaknorm.report.figures import figure_names as figure_names
    from peaknorm.report.figures import figure_of as figure_of
    from peaknorm.report.files import files_of as files_of
    from peaknorm.report.files import write_result as write_result
    from peaknorm.report.notebook import as_html as as_html

_HOMES = {
    "from_anndata": "io.anndata_objects",
    "to_anndata": "io.anndata_objects",
    "write": "io.writers.study",
    "write_files": "io.writers.atomic",
    "files_of": "report.files",
    "write_result": "report.files",
    "figure_names": "report.figures",
    "figure_of": "report.figures",
    "as_html": "report.notebook",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(name)
        return getattr(import_module(f"peaknorm.{_HOMES[name]}"), name)
