"""The release of the suite."""

__version__ = "0.1.0"
