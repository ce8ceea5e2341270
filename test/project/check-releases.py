#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only

"""Checks that a build keeps the flags, JSON keys, attributes and draws of each release.

Usage: check-releases.py BUILD_FOLDER [--print]
With --print it lists this build's, for test/releases/VERSION/interface.txt.
"""

import hashlib
import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

RELEASES = Path(__file__).resolve().parents[1] / "releases"
BUILD = Path(sys.argv[1]).resolve()
TABLE = str(RELEASES / "1.0" / "table.json")
PROBLEM = "--bits 4 --bound power:2,2".split()
JOBS = [
    ["simulate", *PROBLEM, "--samples", "200", "--baselines"],
    ["simulate", *PROBLEM, "--samples", "200", "--gate", "both", "--host-energy", "1e-9"],
    ["simulate", *PROBLEM, "--samples", "200", "--draws", "nested", "--radio", "cc2420",
     "--battery", "1"],
    ["simulate", "--source", "words.csv", "--in-units", "--field", "a", "--column", "1", *PROBLEM],
    ["solve", *PROBLEM],
    ["check", TABLE],
    ["validate", *PROBLEM, "--trials", "1000"],
    ["count", "--bits", "3", "--max-flips", "2", "--word", "1"],
    ["words", "--source", "words.csv", "--bits", "4"],
    ["sweep", *PROBLEM, "--samples", "200", "--vary=rate=100", "-o", "sweep.csv"],
]
DATA = os.environ.get("VDB_DATA")


def run(program, *arguments):
    return subprocess.run([BUILD / program, *arguments], check=True, text=True,
                          stdout=subprocess.PIPE).stdout


def list_keys(value, path):
    yield path
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from list_keys(inner, f"{path}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from list_keys(inner, path)


def hash_draws(*options, table=TABLE):
    run("vdb", "simulate", table, "--seed", "7", "--received", "received.csv", *options)
    return hashlib.sha256(Path("received.csv").read_bytes()).hexdigest()


def list_interface():
    for command in re.findall(r"(?m)^  ([a-z]+)   ", run("vdb", "--help")):
        for flags in re.findall(r"(?m)^  (-[-\w,]+)", run("vdb", command, "--help")):
            yield from (f"flag {command} {flag}" for flag in flags.split(","))
    Path("words.csv").write_text("1\n2\n3\n")
    for job in JOBS:
        yield from list_keys(json.loads(run("vdb", *job, "--json")), f"key {job[0]}")
    yield from (f"column {it}" for it in Path("sweep.csv").read_text().split("\n")[0].split(","))
    script = "examples/vdb-simple"
    for name in re.findall(r"ns3::(?:Vdb|I2c|Spi)\w+", run(script, "--PrintTypeIds")):
        # An attribute may move to a parent, which ns-3 lists too.
        for attribute in re.findall(r"::(\w+)=\[", run(script, f"--PrintAttributes={name}")):
            yield f"attribute {name}::{attribute}"
    yield "draws synthetic " + hash_draws()
    yield "draws nested " + hash_draws(table=str(RELEASES / "1.2" / "table.json"))
    if DATA:
        yield "draws WISDM " + hash_draws("--source", f"{DATA}/traces/data_1600_accel_phone.txt",
                                          "--column", "4,5,6", "--scale", "1600")


with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    interface = set(list_interface())
if "--print" in sys.argv:
    print(*sorted(interface), sep="\n")
else:
    promised = [f"{it.parent.name}: {line}" for it in RELEASES.glob("*/interface.txt")
                for line in it.read_text().splitlines()
                if line not in interface and (DATA or "WISDM" not in line)]
    if promised:
        sys.exit("This build lacks what a release had:\n" + "\n".join(promised))
