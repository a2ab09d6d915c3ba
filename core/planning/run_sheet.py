"""From the file of a sample list to the file of its run order."""

from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from peaknorm.io.writers.atomic import write_files
from peaknorm.messages import Messages
from peaknorm.planning.run_order import plan_run
from peaknorm.planning.sample_list import read_list, write_plan


def write_sequence(
    samples: str | PathLike[str], out: str | PathLike[str], /, **settings: Any
) -> Messages:
    """`sequence` from file to file. `out` is comma-separated if it ends in .csv, else by tabs.

    Returns the `notes` and `warnings` of reading and planning.
    """
    messages = Messages()
    plan = plan_run(read_list(Path(samples), messages), settings, messages)
    separator = "," if Path(out).suffix.lower() == ".csv" else "\t"
    write_files({Path(out): partial(write_plan, plan, separator)}, protect=[Path(samples)])
    messages.emit()
    return messages
