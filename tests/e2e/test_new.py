"""The files that `multihop new` writes work as they are, and replace nothing."""

import re

from support import multihop, rows


def test_a_new_study_sweeps_its_new_scenario_without_a_note(tmp_path):
    done = multihop("new", "study", "it's/a study.toml", cwd=tmp_path)
    assert done.stdout == "it's/scenario.toml\nit's/a study.toml\n"
    study = tmp_path / "it's/a study.toml"
    # The comments' own suggestions, of which the first keeps this short.
    scenario = tmp_path / "it's/scenario.toml"
    scenario.write_text(scenario.read_text().replace("# phy =", "phy ="))
    sweep = ["sweep", study, "--out", tmp_path / "out"]
    assert "note" not in multihop(*sweep, "--shard=1/10").stderr
    multihop("report", tmp_path / "out")
    table = rows(tmp_path / "out/results.csv")
    assert {row["mac"] for row in table} == {"DCF", "DCF with RTS", "SMHP"}
    assert all(float(row["throughput_bps"]) > 0 for row in table)
    study.write_text(re.sub(r"# (\[precision]|within)", r"\1", study.read_text()))
    assert "within 2%" in multihop(*sweep, "--shard=1/12").stderr


def test_a_new_scenario_takes_the_network_that_its_comment_offers(tmp_path):
    multihop("new", "scenario", cwd=tmp_path)
    (tmp_path / "nodes.csv").write_text("x,y\n0,0\n100,0\n200,50\n")
    scenario = tmp_path / "scenario.toml"
    text = re.sub(r'kind = "chain".*\n.*\n.*\n', "", scenario.read_text())
    scenario.write_text(re.sub(r"# (kind|file) =", r"\1 =", text))
    done = multihop("run", scenario, "--set=duration=1s")
    assert "kb/s" in done.stdout and done.stderr == ""

    multihop("new", "study", "studies/own.toml", "--scenario", "scenario.toml", cwd=tmp_path)
    done = multihop("sweep", "studies/own.toml", "--out=out", "--shard=1/60", cwd=tmp_path)
    assert "1 to do" in done.stderr


def test_nothing_is_written_if_anything_would_be_replaced(tmp_path):
    (tmp_path / "study.toml").write_text("mine")
    for args in (["study"], ["scenario", "study.toml"], ["samples", "."]):
        assert "study.toml exists" in multihop("new", *args, cwd=tmp_path, status=2).stderr
    missing = multihop("new", "study", "s.toml", "--scenario=none.toml", cwd=tmp_path, status=2)
    assert "none.toml" in missing.stderr
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [
        ("study.toml", "mine")
    ]
