import io
import sys
import threading
import time

import pytest

from verinum.runtime import progress
from verinum.runtime.messages import say, warn
from verinum.runtime.parallel import Runner


class Terminal(io.StringIO):
    def isatty(self):
        return True


class Full(Terminal):
    def write(self, text):
        raise OSError("no space left on the device")


def closed():
    stream = io.StringIO()
    stream.close()
    return stream


def test_only_long_work_shows_progress_and_only_on_stderr(capsys, monkeypatch):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 60)
    assert Runner(progress=True)("quick", abs, [-1, 2]) == [1, 2]
    assert capsys.readouterr() == ("", "")
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0.01)
    Runner(progress=True)("slow", time.sleep, [0.5])
    out, err = capsys.readouterr()
    assert out == "" and err.startswith("slow") and err.endswith("\n")


def test_a_terminal_gets_one_line_that_is_redrawn(monkeypatch):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0.01)
    monkeypatch.setattr(sys, "stderr", Terminal())
    Runner(progress=True)("slow", time.sleep, [0.25, 0.25])
    assert "\rslow:  50%" in sys.stderr.getvalue() and "\n" not in sys.stderr.getvalue()


def test_one_long_step_shows_only_its_time(capsys, monkeypatch):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0.01)
    with Runner(progress=True).bar("factoring"):
        time.sleep(0.25)
    assert capsys.readouterr().err.startswith("factoring: 00:0")


def test_a_bar_that_is_off_starts_no_thread(monkeypatch):
    monkeypatch.delattr(threading.Thread, "start")
    with Runner().bar("counting", 3) as bar:
        bar.update()
        bar.update(2)
    assert bar.n == bar.total == 3


@pytest.mark.filterwarnings("error::pytest.PytestUnhandledThreadExceptionWarning", "always:a warning")
@pytest.mark.parametrize("stream", [lambda: None, closed, Full], ids=["none", "closed", "full"])
def test_work_goes_on_without_standard_error(monkeypatch, capsys, stream):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0.01)
    monkeypatch.setattr("warnings.showwarning", lambda text, *_: sys.stderr and closed().write(str(text)))
    monkeypatch.setattr(sys, "stderr", stream())
    say("a line")
    warn("a warning")
    assert Runner(progress=True)("slow", time.sleep, [0.05]) == [None]
    assert capsys.readouterr().out == ""
