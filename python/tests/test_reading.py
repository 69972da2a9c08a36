"""Ctrl-C reaches a load, here one of a file that goes on until its reader gives up."""

import os
import signal
import threading
from contextlib import contextmanager, suppress

import pytest

import motes
from test_copies import POMDP


@contextmanager
def fed_file(path, number, handler, is_enough):
    """A pipe whose writer sends a signal, and then adds statements until `is_enough()`."""

    def write():
        with suppress(BrokenPipeError), open(path, "w") as pipe:
            pipe.write(POMDP)
            signal.pthread_kill(threading.main_thread().ident, number)
            while not is_enough():
                pipe.write("T: stay identity\n" * 1000)

    os.mkfifo(path)
    previous = signal.signal(number, handler)
    writer = threading.Thread(target=write)
    writer.start()
    try:
        yield path
    finally:
        writer.join()
        assert signal.signal(number, previous) is handler


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGUSR1])
def test_a_signal_that_raises_stops_a_load(tmp_path, number):
    endless = fed_file(
        tmp_path / "endless.pomdp", number, signal.default_int_handler, lambda: False
    )
    with endless as path, pytest.raises(KeyboardInterrupt):
        motes.Model.load(path)
    (tmp_path / "short.pomdp").write_text(POMDP)
    assert motes.Model.load(tmp_path / "short.pomdp").names["states"] == ["left", "right"]


def test_a_handler_that_raises_nothing_lets_the_load_go_on(tmp_path):
    heard = []
    with fed_file(
        tmp_path / "long.pomdp", signal.SIGINT, lambda *_: heard.append(1), lambda: heard
    ) as path:
        assert motes.Model.load(path).names["states"] == ["left", "right"]
    assert heard == [1]
