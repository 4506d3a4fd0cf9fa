import json
import shlex
import socket
import subprocess
import time
from contextlib import contextmanager

import pytest
from command_line import COMMAND, result_in, sep, statuses, stdio

SOME = [
    "--rules",
    "camt091.T01*",
    "camt087.original.returned",
    "camt054.query",
    "camt053.balance.sign",
    "--examples",
    "5",
    "--max-size",
    "12",
    "--seed",
    "7",
]
FAULTS = {
    "camt087.forward.original-id": "3.4",
    "camt087.original.returned": "2.7, 3.4",
    "camt087.unchecked.settlement-date": "3.4",
    "camt087.reject.originator": "2.7",
    "camt087.field.Mod.RmtInf.Ustrd": "3.5, 4",
    "camt091.DE02": "4",
    "camt091.T039.TRAN": "4",
    "camt092.DE12": "5",
    "camt054.number": "2, 4",
    "camt053.balance.closing": "3.3, 3.4",
}


@pytest.mark.parametrize("rule", FAULTS)
def test_a_fault_exits_1_names_its_rule_and_section_and_replays(rule, tmp_path):
    target = stdio("--fault", rule)
    done = sep("run", "--target", target, "--rules", rule, "--examples", 0, "--max-size", 12, "--out", tmp_path)
    assert done.returncode == 1
    assert f"FAILED {rule} (section {FAULTS[rule]})" in done.stdout
    stored = tmp_path / "failures" / f"{rule}.json"
    assert len(json.loads(stored.read_bytes())["failure"]["exchange"]) <= 6
    again = sep("replay", stored, "--target", target)
    assert (again.returncode, f"Reproduced: {rule}" in again.stdout) == (1, True)
    assert sep("replay", stored, "--target", "reference").returncode == 0


@contextmanager
def serving(*arguments):
    server = subprocess.Popen([*COMMAND, "serve", *map(str, arguments)], stderr=subprocess.PIPE, text=True)
    try:
        yield server.stderr.readline().split()[-1] if "--http" in arguments else None
    finally:
        server.terminate()
        server.wait(10)
        server.stderr.close()


def verdicts(out):
    result = result_in(out)
    return result["verdict"], result["cases"], [(rule["id"], rule["status"], rule["cases"]) for rule in result["rules"]]


@pytest.fixture(scope="module")
def in_one_process(tmp_path_factory):
    out = tmp_path_factory.mktemp("one")
    assert sep("run", "--target", "reference:edrpou-one-pass", *SOME, "--out", out).returncode == 1
    return verdicts(out)


@pytest.mark.parametrize("transport", ["python", "stdio", "http", "folder"])
def test_every_transport_gives_the_same_verdicts(transport, in_one_process, tmp_path):
    fault, out = ("--fault", "edrpou-one-pass"), tmp_path / "out"
    if transport == "python":
        source = "from conformance.faults.registry import reference_adapter as make\nfrom conformance.spec.profile import DEFAULT\n"
        (tmp_path / "mine.py").write_text(source + "hub = make(DEFAULT, 'hub', 'edrpou-one-pass')\n")
        sep("run", "--target", "python:mine:hub", *SOME, "--out", out, cwd=tmp_path)
    elif transport == "stdio":
        sep("run", "--target", stdio(*fault), *SOME, "--out", out)
    else:
        (tmp_path / "gate").mkdir()
        with serving(*(("--http", 0) if transport == "http" else ("--folder", tmp_path / "gate")), *fault) as url:
            done = sep("run", "--target", url or f"folder:{tmp_path / 'gate'}", *SOME, "--workers", 2, "--out", out)
        assert "One worker was used" in done.stdout
    assert verdicts(out) == in_one_process


def test_two_workers_give_the_same_verdicts(in_one_process, tmp_path):
    sep("run", "--target", stdio("--fault", "edrpou-one-pass"), *SOME, "--workers", 2, "--out", tmp_path)
    assert (verdicts(tmp_path), result_in(tmp_path)["run"]["workers"]) == (in_one_process, 2)


def test_three_shards_merge_to_the_same_verdicts_and_a_wrong_set_is_refused(in_one_process, tmp_path):
    shards = [tmp_path / str(index) for index in (1, 2, 3)]
    for shard in shards:
        sep("run", "--target", "reference:edrpou-one-pass", *SOME, "--shard", f"{shard.name}/3", "--out", shard)
    assert sep("report", *shards, "--out", tmp_path / "all").returncode == 1
    assert verdicts(tmp_path / "all") == in_one_process
    for given, cause in (
        (shards[:2], "shard 3/3 is missing"),
        (shards[:1], "shard 2/3, 3/3 is missing"),
        ([*shards, tmp_path / "all"], "whole run"),
    ):
        done = sep("report", *given, "--out", tmp_path / "refused")
        assert (done.returncode, cause in done.stderr) == (2, True), done.stderr
    other = result_in(shards[2])
    other["run"]["seed"] += 1
    (tmp_path / "other.json").write_text(json.dumps(other))
    done = sep("report", *shards[:2], tmp_path / "other.json", "--out", tmp_path / "refused")
    assert (done.returncode, "differ in the seed" in done.stderr) == (2, True)


def test_a_shard_of_a_correct_system_leaves_a_rule_that_it_did_not_reach_to_the_merge(tmp_path):
    shards = [tmp_path / str(index) for index in (1, 2, 3)]
    for shard in shards:
        sep("run", "--rules", "camt091.AI*", "--examples", 0, "--shard", f"{shard.name}/3", "--out", shard)
    waiting = [each for each in map(result_in, shards) if any(rule["blocked"] for rule in each["rules"])]
    assert {each["verdict"] for each in waiting} == {"conforms"}
    assert sep("report", *shards, "--out", tmp_path / "all").returncode == 0


def test_a_bench_with_no_reset_and_no_advance_passes_twice_in_a_row(tmp_path, request):
    world = request.config.rootpath / "examples" / "world.json"
    chosen = [
        "--rules",
        "camt09?.[AD]*",
        "camt087.[dim]*",
        "camt054.number",
        "camt060.[ins]*",
        "camt053.totals",
        "--examples",
        4,
        "--max-size",
        12,
    ]
    with serving("--http", 0, "--bench", "--world", world) as url:
        assert "--world" in sep("run", "--target", url, "--out", tmp_path).stderr
        for _ in range(2):
            done = sep("run", "--target", url, "--world", world, *chosen, "--out", tmp_path)
            assert done.returncode == 0, done.stdout
    not_run = {rule["id"]: rule["reason"]["en"] for rule in result_in(tmp_path)["rules"] if rule["status"] == "not_run"}
    assert not_run["camt092.DE12"] == "the target has no operation advance"
    assert not_run["camt053.totals"] == "the target does not declare camt.053"
    assert statuses(tmp_path)["camt054.number"] == statuses(tmp_path)["camt091.AI22"] == "passed"


def test_a_failure_on_a_bench_replays_with_fresh_ids(tmp_path, request):
    world = request.config.rootpath / "examples" / "world.json"
    with serving("--http", 0, "--bench", "--world", world, "--fault", "camt091.T031") as url:
        assert (
            sep(
                "run", "--target", url, "--world", world, "--rules", "camt091.T031", "--examples", 0, "--out", tmp_path
            ).returncode
            == 1
        )
        assert "Reproduced" in sep("replay", tmp_path / "failures" / "camt091.T031.json", "--target", url).stdout


@pytest.mark.parametrize(
    ("fault", "expires", "status", "code"),
    [
        (":camt091.T031", "2999-01-01", "known", 0),
        (":camt091.T031", "2020-01-01", "failed", 1),
        ("", "2999-01-01", "failed", 1),
    ],
    ids=["known", "expired", "passes now"],
)
def test_a_baseline(fault, expires, status, code, tmp_path):
    (tmp_path / "known.toml").write_text(
        f'format = 1\n[[known]]\nrule = "camt091.T031"\nreason = "next release"\nexpires = {expires}\n'
    )
    done = sep(
        "run",
        "--target",
        f"reference{fault}",
        "--rules",
        "camt091.T031",
        "--examples",
        0,
        "--baseline",
        tmp_path / "known.toml",
        "--out",
        tmp_path / "out",
    )
    assert (done.returncode, statuses(tmp_path / "out")) == (code, {"camt091.T031": status})
    assert ("expired" in done.stdout, "passes now" in done.stdout) == (expires < "2999", not fault)


def test_max_time_buys_more_cases(tmp_path):
    for out, more in (("plain", []), ("more", ["--max-time", 6])):
        assert sep("run", "--rules", "camt091.T031", "--examples", 1, *more, "--out", tmp_path / out).returncode == 0
    assert result_in(tmp_path / "more")["cases"] > result_in(tmp_path / "plain")["cases"]


def test_rate_spaces_the_requests(monkeypatch):
    from conformance.adapters.clients.in_process import InProcess
    from conformance.adapters.clients.target import Target
    from conformance.model.hub import ReferenceHub

    now = [0.0]
    monkeypatch.setattr(time, "monotonic", lambda: now[0])
    monkeypatch.setattr(time, "sleep", lambda seconds: now.__setitem__(0, now[0] + seconds))
    target = Target(InProcess(ReferenceHub()), rate=4)
    for _ in range(9):
        target.hello()
    assert now == [2.0]


def test_secrets_reach_no_report(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as unused:
        port = unused.getsockname()[1]
    with serving("--http", 0, "--fault", "camt091.T031") as url:
        for address in (url, f"http://127.0.0.1:{port}"):
            target = address.replace("//", "//bank:hunter2pw@")
            done = sep(
                "run",
                "--target",
                target,
                "--header",
                "X-Key: s3cr3tvalue",
                "--rules",
                "camt091.T031",
                "--examples",
                0,
                "--out",
                tmp_path,
            )
            written = (
                b"".join(file.read_bytes() for file in tmp_path.rglob("*") if file.is_file())
                + (done.stdout + done.stderr).encode()
            )
            assert (done.returncode, b"hunter2pw" in written, b"s3cr3tvalue" in written) == (
                1 if address == url else 3,
                False,
                False,
            )


@pytest.mark.parametrize(
    ("env", "encoding"),
    [
        ({"PYTHONIOENCODING": "cp1251", "TZ": "America/Los_Angeles"}, "cp1251"),
        ({"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0", "TZ": "Pacific/Kiritimati"}, "utf-8"),
    ],
    ids=["cp1251", "C locale"],
)
def test_any_console_and_time_zone(env, encoding, tmp_path):
    options = {"env": env, "encoding": encoding}
    target, chosen = (
        stdio("--fault", "ascii-apostrophes"),
        ["--rules", "camt087.date", "camt087.forward.content", "camt053.period", "--max-size", 12],
    )
    done = sep(
        "run", "--target", target, *chosen, "--examples", 0, "--lang", "uk", "--out", tmp_path / "звіт", **options
    )
    assert (done.returncode, "ЦОСЕП" in done.stdout) == (1, True)
    assert statuses(tmp_path / "звіт") == {
        "camt087.date": "passed",
        "camt087.forward.content": "failed",
        "camt053.period": "passed",
    }
    stored = tmp_path / "звіт" / "failures" / "camt087.forward.content.json"
    assert sep("replay", stored, "--target", target, "--show", **options).returncode == 1
    assert "41" in sep("rules", "--lang", "uk", **options).stdout.splitlines()[-1]
    assert sep("--help", **options).returncode == sep("doctor", "--target", stdio(), **options).returncode == 0


def test_a_users_own_pytest_settings_do_not_reach_the_run(tmp_path):
    (tmp_path / "conftest.py").write_text("raise SystemExit('loaded')")
    (tmp_path / "pytest.ini").write_text("[pytest]\naddopts = -k nothing\n")
    done = sep(
        "run",
        "--rules",
        "camt091.T031",
        "--examples",
        2,
        cwd=tmp_path,
        env={"PYTEST_ADDOPTS": shlex.join(["-k", "nothing"])},
    )
    assert done.returncode == 0
    assert sorted(each.name for each in tmp_path.iterdir()) == ["conftest.py", "pytest.ini", "reports"]
