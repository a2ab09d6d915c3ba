"""Every tool's own tests, run by Galaxy's test code, and every method's numbers."""

import threading
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import pytest
from galaxy.tool_util.verify import interactor
from session import PATIENCE, close_to, reference

METHOD = "peaknorm_run_"
# The example plugin, and a method with columns and extra outputs. Convert, Merge, Process and
# Evaluate run in the workflows of test_use.py.
IN_CI = ("peaknorm_run_tmm", "peaknorm_run_crmn")


def pytest_generate_tests(metafunc):
    sizes = {
        path.stem: len(ElementTree.parse(path).findall("tests/test"))
        for path in sorted(metafunc.config.tools.glob("peaknorm_*.xml"))
    }
    assert IN_CI[0] in sizes, "The example plugin got no tool."
    if metafunc.function is test_the_tools_own_test_passes:
        cases = [(tool, index) for tool, size in sizes.items() for index in range(size)]
    else:
        cases = [(tool, 0) for tool in sizes if tool.startswith(METHOD)]
    marked = [pytest.param(*case, marks=[pytest.mark.ci] * (case[0] in IN_CI)) for case in cases]
    metafunc.parametrize(("tool", "index"), marked)


@pytest.fixture(scope="module")
def selected(request):
    items = (item for item in request.session.items if item.module is request.module)
    return list(
        dict.fromkeys((i.callspec.params["tool"], i.callspec.params["index"]) for i in items)
    )


@pytest.fixture(scope="module")
def runs(selected, server, galaxy):
    """Each selected test's job, as a future. A few run at once, and share their uploads."""
    stage, uploads, lock = interactor.stage_data_in_history, {}, threading.Lock()

    def stage_once(api, tool, files, *more, **options):
        with lock:
            if new := [file for file in files if file["fname"] not in uploads]:
                stage(api, tool, new, *more, **options)
                uploads.update(api.uploads)
            api.uploads = dict(uploads)

    def run(tool, index):
        key, found = server["key"], []
        api = interactor.GalaxyInteractorApi(
            galaxy_url=server["url"], master_api_key=key, api_key=key
        )
        interactor.verify_tool(
            tool,
            api,
            register_job_data=found.append,
            test_index=index,
            test_history=galaxy.history,
            maxseconds=PATIENCE,
        )
        return found[0]["job"]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(interactor, "stage_data_in_history", stage_once)
        pool = ThreadPoolExecutor(3)
        yield {case: pool.submit(run, *case) for case in selected}
        pool.shutdown(cancel_futures=True)


@pytest.fixture(scope="module")
def expected(selected, python_gives):
    tools = list(dict.fromkeys(tool for tool, _ in selected if tool.startswith(METHOD)))
    requests = ({"method": tool.removeprefix(METHOD).replace("_", "-")} for tool in tools)
    return dict(zip(tools, python_gives(*requests), strict=True))


def test_the_tools_own_test_passes(tool, index, runs):
    job = runs[tool, index].result()
    assert (job["tool_id"], job["state"] == "ok") == (tool, job["exit_code"] == 0)


def test_galaxy_gives_the_numbers_of_python(tool, index, runs, galaxy, expected):
    matrix = runs[tool, index].result()["outputs"]["dataMatrix_out"]
    assert galaxy.cells(reference(matrix)) == close_to(expected[tool])
