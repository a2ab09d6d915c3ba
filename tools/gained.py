"""Shared options that a released Galaxy tool and KNIME node gained later.

That happens when a method reads one more role. The option is old, so it has no `since`, but saved
workflows do not know it there.
"""

# By the command's id, then the option's name, the release in which that happened.
GAINED: dict[str, dict[str, str]] = {"evaluate": {"jobs": "0.2.0"}}
