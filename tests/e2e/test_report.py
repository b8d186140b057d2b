"""Reports and timelines, as a browser and a spreadsheet see them."""

import statistics

import pytest
from browser import browse, texts
from support import CHAIN, flags, multihop, rows, run, write_study


def test_the_page_draws_its_figures_and_keeps_names_as_text(tmp_path, need):
    need("chromium")
    names = ["<script>", "=1+1", "a'; b", '"><img src=x>']
    variants = {"=cmd": {name: {"mac.queue": 10 + at} for at, name in enumerate(names)}}
    name = "<script>document.title = 1</script>"
    study = write_study(
        tmp_path, name=name, runs=5, vary={"topology.hops": [1, 2]}, variants=variants
    )
    multihop("sweep", study, "--out", tmp_path / "out")
    multihop("report", tmp_path / "out")

    facts = browse(tmp_path / "out/report.html", tmp_path)
    assert (facts["title"], facts["scripts"], facts["fetched"]) == (name, 1, 0)
    assert (facts["drawn"], facts["spills"], facts["sideways"]) == (9, [], False)
    for words in [*names, "Paired ratios", "Topology", "mac.queue\t10, 11, 12, 13"]:
        assert words in facts["text"]
    assert set(names) < set(texts(tmp_path / "out/figures/throughput.svg"))
    column = {row["'=cmd"] for row in rows(tmp_path / "out/results.csv")}
    assert column == {"<script>", "'=1+1", "a'; b", '"><img src=x>'}


def test_the_summary_and_figures_follow_from_the_rows(tmp_path):
    vary = {"flows.0.rate": ["500kbps", "5Mbps"], "mac.kind": ["dcf", "smhp"]}
    multihop("sweep", write_study(tmp_path, vary=vary), "--out", tmp_path)
    multihop("report", tmp_path)
    *_, dcf, smhp = rows(tmp_path / "summary.csv")
    samples = [float(row["throughput_bps"]) for row in rows(tmp_path / "results.csv")[6:9]]
    half = 4.302653 * statistics.stdev(samples) / 3**0.5
    assert (dcf["flows.0.rate"], dcf["flows.0.rate_bps"], dcf["runs"]) == ("5Mbps", "5000000", "3")
    assert float(dcf["throughput_bps_ci_high"]) == pytest.approx(statistics.mean(samples) + half)
    ratio = float(smhp["throughput_bps"]) / statistics.mean(samples)
    assert float(smhp["throughput_ratio"]) == pytest.approx(ratio)
    labels = set(texts(tmp_path / "figures/throughput.svg"))
    assert {"Offered load (Mb/s)", "Throughput (Mb/s)", "dcf", "smhp"} < labels


def test_a_study_can_report_the_share_that_is_dropped_for_one_reason(tmp_path):
    metrics = {"dropped.queue_full": "Full", "dropped.radio_off": "Off"}
    study = write_study(tmp_path, runs=1, report={"metrics": metrics})
    multihop("sweep", study, "--out", tmp_path)
    multihop("report", tmp_path)
    (row,) = rows(tmp_path / "results.csv")
    (flow,) = run({"warmup": "0.1s", "duration": "0.4s"})["flows"]
    share = flow["dropped"]["queue_full"] / flow["generated"]
    assert [float(row[key]) for key in metrics] == pytest.approx([share, 0])


def test_a_study_that_varies_nothing_and_delivers_nothing_still_has_a_report(tmp_path):
    study = write_study(tmp_path, runs=1, set={"duration": "0.1s", "radio.range": "1m"})
    multihop("sweep", study, "--out", tmp_path)
    multihop("report", tmp_path)
    (row,) = rows(tmp_path / "results.csv")
    assert (row["throughput_bps"], row["delay_mean_s"]) == ("0", "")
    assert "NaN" not in (tmp_path / "report.html").read_text()


def test_a_timeline_shows_frames_and_collisions_and_changes_no_result(tmp_path):
    settings = {"warmup": "0.5s", "duration": "0.5s"}
    chart = tmp_path / "t.svg"
    extra = ["--timeline", chart, "--window", "0.6s..0.7s", "--beside", "mac.kind=dcf"]
    assert run(settings, *extra) == run(settings)
    smhp, dcf = chart.read_text().split(">dcf: ")
    # 0.1 s holds 15.6 packets, each of which takes five data frames and one S_CTS.
    assert smhp.count("<title>S_CTS from 1 to 0") in (15, 16)
    assert smhp.count("<title>DATA") in range(77, 82)
    assert (", lost<" in smhp, ", lost<" in dcf) == (False, True)
    assert {"node 0", "node 5", "channel 1", "NAV", "backoff"} < set(texts(chart))
    assert dcf.count('fill="#b0b0b0"') > 10
    assert dcf.count("stroke-dasharray") > 10

    for bad, words in [("--window=5s..6s", "run ends at 1s"), ("--lanes=7..9", "last node is 5")]:
        done = multihop("run", CHAIN, *flags(settings), "--timeline", chart, bad, status=2)
        assert words in done.stderr
