"""Runs under DSR."""

from support import run

LIGHT = {"from": 0, "to": "last", "rate": "40kbps", "size": 500, "start": "3s"}
DSR = {"mac": {"kind": "dcf"}, "routing.kind": "dsr", "flows": [LIGHT]}
DSR |= {"warmup": "4s", "duration": "4s"}
# From 0 to 3 by way of 1 or of 2.
DIAMOND = {"kind": "points", "points": [[0, 0], [100, 90], [100, -90], [200, 0]]}


def dsr(settings, *extra):
    result = run({**DSR, **settings}, *extra)
    assert result["counts"]["malformed"] == 0
    for flow in result["flows"]:
        fates = flow["delivered"] + sum(flow["dropped"].values()) + flow["in_flight"]
        assert flow["generated"] == fates, flow
    return result
