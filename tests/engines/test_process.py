"""A tool's process is gone before its caller goes on."""

import sys

import psutil
import pytest

from bridge import Budget
from bridge.tools.engines.process import run_limited

# Its memory makes it slow to die, as a real tool is.
INTERRUPTS_ITS_PARENT = """
import os, signal, time
memory = b"x" * 100_000_000
print(os.getpid(), flush=True)
time.sleep(0.2)
os.kill(os.getppid(), signal.SIGINT)
time.sleep(60)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows sends Ctrl-C to a console, not to a process")
@pytest.mark.usefixtures("ctrl_c")
def test_ctrl_c_waits_until_the_tool_has_died(tmp_path):
    log = tmp_path / "log"
    with pytest.raises(KeyboardInterrupt):
        run_limited("a tool", [sys.executable, "-c", INTERRUPTS_ITS_PARENT], log, 60, 1000, Budget())
    assert not psutil.pid_exists(int(log.read_text(encoding="utf-8")))
