# SPDX-License-Identifier: GPL-2.0-or-later
"""How much more SMHP carries than the DCF, from one run and from a sweep, in pandas."""

import tempfile
from pathlib import Path

import multihop

samples = multihop.prefix() / "share/multihop/scenarios"

result = multihop.run(samples / "chain.toml", set={"topology.hops": 3, "duration": "2s"})
print(f"SMHP on 3 hops: {result['throughput_bps'] / 1e3:.0f} kb/s\n")

STUDY = f"""
scenario = "{samples / "chain.toml"}"
runs = 3
set = {{ warmup = "1s", duration = "2s", radio.phy = "fast" }}
vary = {{ "topology.hops" = [1, 3, 5], "mac.kind" = ["dcf", "smhp"] }}
"""
with tempfile.TemporaryDirectory() as folder:
    study = Path(folder) / "study.toml"
    study.write_text(STUDY)
    runs = multihop.load(multihop.sweep(study, Path(folder) / "results"))

kbps = runs.pivot_table(index="topology.hops", columns="mac.kind", values="throughput_bps") / 1e3
print(kbps.assign(ratio=kbps["smhp"] / kbps["dcf"]).round(2))
