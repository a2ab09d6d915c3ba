"""examples/peaknorm.ipynb, run from top to bottom in a real kernel."""

import json
import os
import tempfile

import pytest
from support import ROOT

NOTEBOOK = ROOT / "examples" / "peaknorm.ipynb"
# With pyplot loaded, the notebook shows every figure that pyplot knows of when a cell ends.
WITH_PYPLOT = """
import matplotlib.pyplot as plt
plt.close(plt.figure())
done.figure("funnel")
"""


def executed(folder, *more_code):
    nbclient, nbformat = map(pytest.importorskip, ("nbclient", "nbformat"))
    from jupyter_client import AsyncKernelManager
    from jupyter_client.kernelspec import KernelSpecManager

    notebook = nbformat.read(NOTEBOOK, as_version=4)
    notebook.cells += map(nbformat.v4.new_code_cell, more_code)
    # A socket's path has room for about 100 characters, which pytest's folders can exceed.
    with tempfile.TemporaryDirectory() as short:
        link = {"ip": "127.0.0.1"} if os.name == "nt" else {"transport": "ipc", "ip": f"{short}/k"}
        # Without kernel folders, the kernel is this Python and none that the user has installed.
        manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), **link)
        environment = {k: v for k, v in os.environ.items() if k != "MPLBACKEND"}
        environment["IPYTHONDIR"] = short
        client = nbclient.NotebookClient(notebook, km=manager, timeout=600)
        return client.execute(cwd=str(folder), env=environment, cleanup_kc=True)


def test_the_notebook_is_stored_without_outputs():
    cells = json.loads(NOTEBOOK.read_text("utf-8"))["cells"]
    code = [cell for cell in cells if cell["cell_type"] == "code"]
    assert code
    assert not any(cell["outputs"] or cell["execution_count"] for cell in code)


def test_the_notebook_runs_and_shows_each_figure_once(tmp_path):
    cells = [cell for cell in executed(tmp_path, WITH_PYPLOT).cells if cell.cell_type == "code"]
    shown = [[output.data for output in cell.outputs if "data" in output] for cell in cells]
    assert max(map(len, shown)) == 1
    pages = [own[0] for own in shown if own and "text/html" in own[0]]
    assert sum("image/png" in page for page in pages) == 3
    assert sum('class="peaknorm' in page["text/html"] for page in pages) == 5
    # A display that fails leaves a traceback among the outputs, and stops nothing.
    assert not any(output.output_type == "error" for cell in cells for output in cell.outputs)
    assert {"precision.svg", "report.html"} <= {path.name for path in (tmp_path / "out").iterdir()}
