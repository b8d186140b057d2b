"""Reports, timelines and reproductions, as a browser and a spreadsheet see them."""

import base64
import json
import os
import re
import statistics
import subprocess
from xml.etree import ElementTree

import pytest
from support import CHAIN, GRID, flags, multihop, rows, run, write_study

# Appended to a copy of the page, this tells what the browser made of it.
PROBE = """<script>
const spills = svg => [...svg.querySelectorAll("text")].filter(text => {
  const [a, b] = [text, svg].map(it => it.getBoundingClientRect());
  return a.left < b.left - 1 || a.right > b.right + 1
    || a.top < b.top - 1 || a.bottom > b.bottom + 1;
}).map(text => text.textContent);
const facts = {
  title: document.querySelector("h1").textContent,
  scripts: document.scripts.length,
  fetched: performance.getEntriesByType("resource").length + document.images.length,
  drawn: [...document.querySelectorAll("svg")].filter(it => it.clientWidth > 300).length,
  spills: [...document.querySelectorAll("svg")].flatMap(spills),
  sideways: document.documentElement.scrollWidth > window.innerWidth,
  text: document.body.innerText,
};
document.body.textContent = "FACTS" + btoa(unescape(encodeURIComponent(JSON.stringify(facts))));
</script>"""


def browse(page, folder):
    copy = folder / "probe.html"
    copy.write_text(page.read_text() + PROBE)
    command = ["chromium", "--headless", "--disable-gpu", "--disable-quic", "--no-first-run"]
    command += ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
    command += ["--no-sandbox"] * (os.geteuid() == 0) + [f"--user-data-dir={folder / 'profile'}"]
    command += ["--window-size=1200,900", "--dump-dom", copy.as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, check=True, timeout=120).stdout
    return json.loads(base64.b64decode(re.search(r"FACTS([\w+/=]+)", dom)[1]))


def texts(svg):
    return [node.text for node in ElementTree.parse(svg).iter("{http://www.w3.org/2000/svg}text")]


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


CLAIMS = """id;stated;at;formula;note
exact;2170.2;standard=b;1e6 * smhp.round_s
near;1.9;hops=3;study[kind=smhp].throughput_bps / 1e6
far;3;hops=3;study[kind=smhp].throughput_bps / 1e6
ahead;SMHP > DCF;hops=3;study[kind=smhp].throughput_bps > study[kind=dcf].throughput_bps
partly;SMHP > DCF;hops=3|9;study[kind=dcf].delay_p50_s > study[kind=smhp].delay_mean_s
longer;1.9;hops=9;study[kind=smhp].throughput_bps / 1e6
=other;1;;;needs a radio that we lack
"""


def write_paper(folder, claims):
    paper = folder / "experiments/toy"
    paper.mkdir(parents=True)
    (paper / "paper.toml").write_text('title = "A <toy>"\nstudies = ["study"]\n')
    (paper / "claims.csv").write_text(claims, encoding="utf-16")
    write_study(
        paper, "[sizes.paper]\nruns = 4\n", vary=GRID, set={"warmup": "1s", "duration": "1s"}
    )
    return ["--experiments", paper.parent, "--out", folder / "out"]


def test_a_reproduction_gives_each_verdict(tmp_path, need):
    need("chromium")
    options = write_paper(tmp_path, CLAIMS)
    assert (
        "toy: 3 reproduced, 1 differs, 1 inconclusive, 2 not-run"
        in multihop("reproduce", *options).stdout
    )
    table = {row["id"]: row for row in rows(tmp_path / "out/claims.csv")}
    assert list(table["near"])[:7] == [
        "id",
        "stated",
        "measured",
        "ci_low",
        "ci_high",
        "verdict",
        "note",
    ]
    verdicts = ["reproduced", "reproduced", "differs", "reproduced", "inconclusive"]
    assert [row["verdict"] for row in table.values()] == [*verdicts, "not-run", "not-run"]
    assert float(table["far"]["measured"]) == pytest.approx(1.875, rel=0.01)
    assert "no topology.hops = 9" in table["longer"]["note"]
    assert table["'=other"]["note"] == "needs a radio that we lack"
    facts = browse(tmp_path / "out/report.html", tmp_path)
    assert (facts["drawn"], facts["sideways"], "A <toy>" in facts["text"]) == (1, False, True)

    # The folder can be judged again with the experiments gone.
    assert "Estimate: 4 runs to do" in multihop("reproduce", *options, "--size", "paper").stderr
    before = (tmp_path / "out/claims.csv").read_text()
    (tmp_path / "experiments").rename(tmp_path / "gone")
    (tmp_path / "out/claims.csv").unlink()
    multihop("report", tmp_path / "out")
    assert (tmp_path / "out/claims.csv").read_text() == before


def test_a_wrong_claim_or_paper_is_refused_before_any_run(tmp_path):
    options = write_paper(tmp_path, CLAIMS.replace("delay_p50_s", "median"))
    assert "claims.csv, line 6: partly" in multihop("reproduce", *options, status=2).stderr
    assert "Did you mean smhp?" in multihop("reproduce", "smph", *options[2:], status=2).stderr
    assert not (tmp_path / "out").exists()
