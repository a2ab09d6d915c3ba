"""Every tool's command, filled in by Galaxy's own template code and run by /bin/sh. No server."""

import subprocess
from collections import defaultdict
from xml.etree import ElementTree

import pytest
from galaxy.util.template import fill_template

# In place of peaknorm, which the other tests run.
PROGRAM = '#!/bin/sh\necho "a note"\necho "a warning" >&2\nexit "$STATUS"\n'
BLOCK = dict.fromkeys(("dataMatrix", "sampleMetadata", "variableMetadata", "provenance"), "a.dat")


@pytest.mark.ci
def test_each_command_keeps_its_exit_status_and_its_messages(tools, tmp_path):
    (tmp_path / "peaknorm").write_text(PROGRAM)
    (tmp_path / "peaknorm").chmod(0o755)
    paths = sorted(tools.glob("peaknorm_*.xml"))
    assert len(paths) > 50
    for path in paths:
        tool, values = ElementTree.parse(path), defaultdict(str, BLOCK)
        for param in tool.iter("param"):
            values[param.get("name") or param.get("argument")[2:].replace("-", "_")] = "a.dat"
        values |= {"studies": [BLOCK, BLOCK], "settings": "settings", "messages": "my log"}
        text = fill_template(tool.findtext("command"), context=dict(values))
        # As Galaxy does, it joins the lines and stops at the first error.
        script = "set -e\n" + " ".join(line.strip() for line in text.splitlines())
        for status in (0, 2):
            (folder := tmp_path / f"{path.stem}-{status}").mkdir()
            done = subprocess.run(
                ["/bin/sh", "-c", script],
                cwd=folder,
                env={"PATH": f"{tmp_path}:/usr/bin:/bin", "STATUS": str(status)},
                capture_output=True,
                text=True,
            )
            assert (done.returncode, done.stdout, done.stderr) == (status, "", "a warning\n"), path
            assert (folder / "my log").read_text() == "a note\na warning\n"
