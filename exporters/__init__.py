"""Writers: one module a format, each with `write(model, path)`. Start with `write_model`."""

from exporters.formats import FORMATS
from exporters.writing import Written, write_model

__all__ = ["FORMATS", "Written", "write_model"]
