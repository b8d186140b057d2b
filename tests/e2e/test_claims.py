"""A paper's claims, from its folder to their verdicts and the page."""

import json
import shutil

import pytest
from browser import browse, texts
from support import multihop, rows, write_study

SMHP, DCF = (f"study[kind={kind}].throughput_bps" for kind in ("smhp", "dcf"))
# Each claim, and the verdict and the basis that it must get. SMHP carries 1.875 Mb/s on three hops.
CLAIMS = {
    "exact;2170.2;;standard=b;1e6 * smhp.round_s": ("reproduced", "computed"),
    f"near;1.9;;hops=3;{SMHP} / 1e6": ("reproduced", "simulated"),
    f"far;3;;hops=3;{SMHP} / 1e6": ("differs", "simulated"),
    f"ahead;SMHP > DCF;;hops=3;{SMHP} > {DCF}": ("reproduced", "simulated"),
    f"partly;SMHP > DCF;;hops=3|9;{SMHP} > {DCF}": ("inconclusive", "simulated"),
    f"longer;1,9;;hops=9;{SMHP} / 1e6": ("not-run", "simulated"),
    "=other;1;;;;needs a radio that we lack": ("not-run", "not-comparable"),
    f"again;1900;;hops=3;{SMHP} / 1e3;near, in kb/s;Repeat": ("reproduced", "repeat"),
    f"guessed;1.9;;hops=3;{SMHP} / 1e6;no unit;not comparable": ("inconclusive", "not-comparable"),
    # 6% less than stated would pass, were it not all that was sent.
    f"received;2000;;hops=3;{SMHP} / 1e3;;;2000": ("differs", "simulated"),
    f"hardly;0;%;hops=3;{SMHP} / 3e6": ("reproduced", "simulated"),
    f"some;0;%;hops=3;{SMHP} / 1e6": ("differs", "simulated"),
    "few;1.9;;;few.throughput_bps / 1e6": ("inconclusive", "simulated"),
    "late;0.94;;;late.throughput_bps / 1e6": ("inconclusive", "simulated"),
    "later;0.5;;;later.throughput_bps / 1e6": ("inconclusive", "simulated"),
    "meant;0.94;;;change.throughput_bps / 1e6": ("reproduced", "simulated"),
}
PAPER = f"""title = "A <toy>"
studies = ["study", "few", "late", "later", "change"]
transient = ["change"]

[[headlines]]
claim = "near"
label = "What <SMHP> carries"
beside."Under the DCF" = "{DCF} / 1e6"

[[headlines]]
claim = "ahead"

[[figures]]
title = "Fig. 1"
x_label = "Hops"
y_label = "Mb/s"
curves.SMHP = {{ near = 3, far = 4 }}
"""
SHORT = {"warmup": "0.3s", "duration": "1s", "radio.phy": "fast", "topology.hops": 3}
# Its flow starts after about half of the measured time.
LATE = SHORT | {"flows.0.start": "0.79s"}
STUDIES = {
    "study": {
        "runs": 10,
        "set": SHORT,
        "vary": {"topology.hops": [3], "mac.kind": ["dcf", "smhp"]},
        "sizes": {"paper": {"runs": 11}, "quick": {"vary": {"mac.kind": ["smhp"]}}},
    },
    "few": {"runs": 9, "set": SHORT},
    "late": {"runs": 10, "set": LATE},
    "later": {"runs": 10, "set": SHORT | {"flows.0.start": "1s"}},
    "change": {"runs": 10, "set": LATE, "sizes": {"quick": {"set": {"duration": "0.99s"}}}},
}


def write_paper(folder, edit=("", "")):
    paper = folder / "experiments/toy"
    paper.mkdir(parents=True, exist_ok=True)
    (paper / "paper.toml").write_text(PAPER.replace(*edit))
    claims = "\n".join(["id;stated;unit;at;formula;note;Basis;Out of", *CLAIMS])
    (paper / "claims.csv").write_text(claims.replace(*edit), encoding="utf-16")
    for name, keys in STUDIES.items():
        write_study(folder, **keys).rename(paper / f"{name}.toml")
    return ["--experiments", paper.parent, "--out", folder / "out"]


def table(out):
    return {row["id"]: row for row in rows(out / "claims.csv")}


@pytest.fixture(scope="module")
def judged(tmp_path_factory):
    """The result folder of the toy paper, and what the command printed."""
    folder = tmp_path_factory.mktemp("toy")
    return folder / "out", multihop("reproduce", *write_paper(folder)).stdout


def test_each_claim_gets_its_verdict_and_says_what_that_rests_on(judged):
    out, printed = judged
    claims = table(out)
    assert [(row["verdict"], row["basis"]) for row in claims.values()] == list(CLAIMS.values())
    assert claims["longer"]["stated"] == "1.9"
    released = ["id", "stated", "measured", "ci_low", "ci_high", "verdict", "note"]
    assert list(claims["near"])[:7] == released
    assert float(claims["far"]["measured"]) == pytest.approx(1.875, rel=0.01)
    evidence = [(claims[it]["phy"], claims[it]["runs"]) for it in ("near", "few", "exact")]
    assert evidence == [("fast", "10"), ("fast", "9"), ("", "")]
    for claim, words in {
        "longer": "no topology.hops = 9",
        "'=other": "needs a radio that we lack",
        "few": "a verdict needs 10 runs, and this has 9",
        "late": "the warm-up is too short",
        "later": "throughput rises from nothing",
    }.items():
        assert words in claims[claim]["note"]
    assert rows(out / "toy/verdicts.csv") == list(claims.values())
    assert [line.split() for line in printed.splitlines()[:5]] == [
        ["toy", "reproduced", "differs", "inconclusive", "not-run"],
        ["simulated", "4", "3", "4", "1"],
        ["computed", "1", "0", "0", "0"],
        ["repeat", "1", "0", "0", "0"],
        ["not-comparable", "0", "0", "1", "1"],
    ]


def test_the_page_leads_with_the_headlines_and_folds_the_rest_away(judged, tmp_path, need):
    need("chromium")
    out, _ = judged
    facts = browse(out / "report.html", tmp_path)
    assert (facts["spills"], facts["sideways"]) == ([], False)
    order = ["A <toy>", "What <SMHP> carries", "Stated: 1.9", "A tie", "simulated", "SMHP, stated"]
    places = [facts["text"].index(words, facts["text"].index("A <toy>")) for words in order]
    assert places == sorted(places) and "2170.2" not in facts["text"]
    assert "SMHP, ours" in texts(out / "toy/figures/1-fig-1.svg")

    smhp, dcf, ahead = rows(out / "toy/headlines.csv")
    assert (dcf["case"], dcf["verdict"]) == ("Under the DCF", "differs")
    assert float(ahead["measured"]) == pytest.approx(
        float(smhp["measured"]) / float(dcf["measured"])
    )


def test_the_quick_size_decides_only_from_the_runs_of_the_standard_one(judged, tmp_path):
    shutil.copytree(judged[0], tmp_path / "out")
    multihop("reproduce", *write_paper(tmp_path), "--size", "quick")
    quick, standard = table(tmp_path / "out"), table(judged[0])
    assert [quick[it] for it in ("near", "far")] == [standard[it] for it in ("near", "far")]
    assert (quick["ahead"]["verdict"], quick["meant"]["verdict"]) == ("not-run", "inconclusive")
    assert "only a first look" in quick["meant"]["note"]


def test_nor_from_the_runs_of_another_of_its_combinations(tmp_path):
    options = write_paper(tmp_path)
    paper = tmp_path / "experiments/toy"
    variants = {"case": {"plain": {}, "slow": {"flows.0.rate": "500kbps"}}}
    quick = {"quick": {"set": {"flows.0.rate": "500kbps"}}}
    study = write_study(tmp_path, runs=10, set=SHORT, variants=variants, sizes=quick)
    study.rename(paper / "study.toml")
    (paper / "paper.toml").write_text('studies = ["study"]')
    lines = [f"{case},1.9,study[case={case}].throughput_bps / 1e6" for case in ("plain", "slow")]
    (paper / "claims.csv").write_text("\n".join(["id,stated,formula", *lines]))
    multihop("reproduce", *options, "--size", "quick")
    assert [it["verdict"] for it in table(tmp_path / "out").values()] == ["inconclusive", "differs"]


def test_a_folder_is_judged_again_without_the_experiments(judged, tmp_path):
    out = shutil.copytree(judged[0], tmp_path / "out")
    estimate = multihop("reproduce", *write_paper(tmp_path), "--size", "paper", "--estimate")
    assert "Estimate: 2 runs to do" in estimate.stdout
    shutil.rmtree(tmp_path / "experiments")
    (out / "claims.csv").unlink()
    multihop("report", out)
    assert table(out) == table(judged[0])

    # Release 0.1.0 recorded nothing but the claims.
    record = json.loads((out / "reproduce.json").read_text())
    del record["rubrics"]
    (out / "reproduce.json").write_text(json.dumps(record))
    multihop("report", out)
    assert table(out)["far"] == table(judged[0])["far"]


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (("few.throughput_bps", "few.median"), "claims.csv, line 14: few: the study few has no"),
        (("Repeat", "repeated"), 'line 9: the basis cannot be "repeated"'),
        (("near, in kb/s", ""), "the basis repeat needs a note"),
        (("Repeat", "computed"), "its formula names a study"),
        ((";;;2000", ";;;all"), "out_of must be a number"),
        (('claim = "near"', 'claim = "naer"'), "names no claim of claims.csv. Did you mean near?"),
        (("far = 4", "ahead = 4"), "the claim states no number"),
        (('["change"]', '["other"]'), "one of the paper's studies"),
        ((f'"{DCF} / 1e6"', '"1 +"'), "paper.toml: the headline near: Under the DCF: expected"),
    ],
)
def test_a_wrong_claim_is_refused_before_any_run(tmp_path, edit, words):
    assert words in multihop("reproduce", *write_paper(tmp_path, edit), status=2).stderr
    assert not (tmp_path / "out").exists()


def test_a_misspelt_paper_is_refused(tmp_path):
    assert "Did you mean smhp?" in multihop("reproduce", "smph", "--out", tmp_path, status=2).stderr
