"""The run folder: everything that is needed to check a run years later."""

from bridge.output.archive.folder import require_free
from bridge.output.archive.reading import changed_files, check_proof, read_run
from bridge.output.archive.writing import write_run

__all__ = ["changed_files", "check_proof", "read_run", "require_free", "write_run"]
