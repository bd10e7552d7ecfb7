import io

import pytest

from bddfta.cli import console


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_shows_on_a_terminal_only(monkeypatch, terminal):
    screen = io.StringIO()
    screen.isatty = lambda: terminal
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr("sys.stderr", screen)
    monkeypatch.setattr(console, "_QUIET_SECONDS", 0)
    progress = console.Progress()
    progress.show("[bold]plant.xml: building")
    progress.clear()
    assert ("[bold]plant.xml: building" in screen.getvalue()) == terminal
