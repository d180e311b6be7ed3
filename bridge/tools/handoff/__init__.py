"""The same run as `synthesize`, with a person running the tool at Steps 5 and 9."""

from bridge.tools.handoff.run import Standing, export, resume, standing

__all__ = ["Standing", "export", "resume", "standing"]
