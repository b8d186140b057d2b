# SPDX-License-Identifier: GPL-2.0-or-later

# The examples that ns-3's test.py runs when the module is in contrib/.
#
# An entry has a command, the condition for running it, and the condition for running it under
# Valgrind. ns-3.35 accepts no fourth field. test.py reads this list as text, up to its first
# closing square bracket, so no entry may contain one.
cpp_examples = [
    ("multihop-2hcr-chain --duration=1s", "True", "True"),
    ("multihop-drop-in --standard=b --load=2Mbps --duration=1s", "True", "True"),
    ("multihop-dsr-mesh --duration=1s", "True", "True"),
    ("multihop-e-smhp-aodv --duration=1s", "True", "True"),
    ("multihop-path-c-chain --duration=1s", "True", "True"),
    ("multihop-smhp-chain --duration=1s", "True", "True"),
    ("multihop-three-tier --duration=1s", "True", "True"),
    # HTC is left out on ns-3.35.
    ("multihop-htc-rings --sensors=40 --duration=2s", "VERSION != '3.35'", "True"),
    # Its first reports are sent after 10 s.
    (
        "multihop-htc-6lowpan --duration=15s",
        "VERSION != '3.35' and 'ns3-sixlowpan' in NS3_ENABLED_MODULES",
        "True",
    ),
]
