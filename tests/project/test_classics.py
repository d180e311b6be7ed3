"""The benchmark of the classics runs both sides, and notices a wrong size. Its figures are not tested."""

import sys

import pytest

from benchmarks import classics


@pytest.fixture
def benchmark(monkeypatch, capsys):
    def call(*arguments):
        monkeypatch.setattr("compileall.compile_dir", lambda *_, **__: None)
        monkeypatch.setattr(sys, "argv", ["classics", "--model", "cluster-4", "--repeats", "1", *arguments])
        return classics.main(), capsys.readouterr().out.splitlines()[-1].split(" | ")

    return call


def test_both_sides_find_the_same_supervisor(benchmark):
    code, cells = benchmark()
    assert (code, cells[1], float(cells[5]) > 0) == (0, "4,184", True)


def test_a_wrong_size_fails_it_though_the_peer_is_stopped(benchmark, monkeypatch):
    monkeypatch.setitem(classics.STATES, "cluster-4", 1)
    code, cells = benchmark("--peer-seconds", "0.01")
    assert (code, cells[5].split()[-1]) == (1, "0.01")
