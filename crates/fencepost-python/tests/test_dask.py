"""On real worker processes."""

import os
import random
import signal
import threading
import time

import fencepost
import psutil
import pytest
from fencepost import Grammar
from fencepost import dask as cluster

GRAMMAR = "examples/english.pcfg"


@pytest.fixture(scope="module")
def client():
    with cluster._connected(2) as started:
        yield started


@pytest.fixture
def corpus(tmp_path):
    rng = random.Random(1)
    phrases = [" near a barn", " with the lamp", " with mice"]
    lines = [
        "owls hunt mice" + "".join(rng.choices(phrases, k=rng.randrange(15))) for _ in range(2000)
    ]
    lines[5:8] = ["", "mice the", "owls hunt a wölf"]
    (tmp_path / "in").mkdir()
    (tmp_path / "in/a.txt").write_text("\n".join(lines[:1500]) + "\n")
    (tmp_path / "in/b.txt").write_bytes("\r\n".join(lines[1500:]).encode("utf-16"))
    (tmp_path / "all.txt").write_text("\n".join(lines))
    return tmp_path


def parse(corpus, client, grammar=GRAMMAR, **options):
    return cluster.parse_corpus(
        Grammar.load(grammar), corpus / "in", corpus / "out", cluster=client, **options
    )


def test_a_worker_that_is_killed_changes_nothing(corpus, client, command):
    victim, killed_at = min(client.run(os.getpid).values()), []

    def kill():
        while not (corpus / "out/part-0000003.jsonl").exists():
            time.sleep(0.002)
        os.kill(victim, signal.SIGKILL)
        killed_at.append(len(list((corpus / "out").glob("part-*"))))

    threading.Thread(target=kill, daemon=True).start()
    parts = parse(corpus, client, trees=3, count=True, lines_per_part=20)
    assert killed_at[0] < len(parts) == 100
    assert victim not in client.run(os.getpid).values()
    expected = command(
        "parse", GRAMMAR, "--lines", corpus / "all.txt", "--trees", "3", "--count", "-f", "json"
    )
    assert "".join(part.read_text() for part in parts) == expected


def test_a_second_run_redoes_only_what_changed(corpus, client):
    def stamps(parts):
        return [(part.stat().st_ino, part.stat().st_mtime_ns) for part in parts]

    parts = parse(corpus, client.scheduler.address, lines_per_part=500)
    before = stamps(parts)
    parts[1].unlink()
    (corpus / "in/b.txt").write_text("owls hunt mice\n")
    after = stamps(parse(corpus, client, lines_per_part=500))
    assert [one == other for one, other in zip(before, after, strict=True)] == [
        True,
        False,
        True,
        False,
    ]

    (corpus / "out/notes.txt").write_text("mine")
    parts = parse(corpus, client, "examples/english.cfg")
    assert "log_prob" not in parts[0].read_text()
    assert sorted((corpus / "out").glob("[!.]*")) == [corpus / "out/notes.txt", *parts]


@pytest.mark.filterwarnings("ignore::fencepost.GrammarWarning")
def test_rounds_on_a_cluster_are_those_of_one_machine(corpus, client, command):
    grammar, lines = Grammar.load(GRAMMAR), (corpus / "all.txt").read_text().split("\n")
    learnt, likelihoods = cluster.reestimate(grammar, corpus / "in", 3, cluster=client)
    assert (learnt, likelihoods) == fencepost.reestimate(grammar, lines, 3)
    assert likelihoods == sorted(likelihoods)
    assert learnt == Grammar(
        command("reestimate", GRAMMAR, "--lines", corpus / "all.txt", "--rounds", "3")
    )


def test_a_local_cluster_listens_on_loopback_only(client):
    processes = [psutil.Process(), *psutil.Process().children(recursive=True)]
    sockets = [
        each
        for process in processes
        if process.status() != "zombie"
        for each in process.net_connections()
    ]
    assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} == {"127.0.0.1"}
