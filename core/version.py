"""The release, apart from the public API so that every layer can read it."""

__version__ = "0.2.0"
