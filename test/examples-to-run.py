# SPDX-License-Identifier: GPL-2.0-only

# For ns-3's test.py: the command, whether to run it, and whether to run it under valgrind.
cpp_examples = [
    ("vdb-simple", "True", "False"),
    ("vdb-spi", "True", "False"),
    ("vdb-udp", "True", "False"),
    ("vdb-sixlowpan --nodes=10 --seconds=10 --scales=64", "True", "False"),
    ("vdb-lr-wpan --runs=1 --sweep=false", "True", "False"),
    ("vdb-wearable --duration=5", "True", "False"),
]

python_examples = []
