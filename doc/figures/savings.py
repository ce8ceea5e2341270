#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only

"""Runs the manual's comparisons on a radio, prints them, and draws WISDM's as savings.png.

Usage: VDB_DATA=FOLDER savings.py VDB_COMMAND
"""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

WISDM = ("data_1600_accel_phone.txt --column 4,5,6 --bits 16 --signed --scale 1600 --rate 400 "
         "--bound power:64,2")
ECG = "mitbih_100_v5.txt --bits 11 --rate 360 --bound power:8,2"
PANELS = {"Full frames": "", "At equal delay: no sample waits over 46 ms": "--max-delay 0.046"}


def compare(options: str) -> list[tuple[str, float, float, float]]:
    """Gives each way's name, microjoules a sample, saving and RMSE."""
    file, *rest = options.split()
    command = [sys.argv[1], "simulate", "--source", f"{os.environ['VDB_DATA']}/traces/{file}",
               *rest, "--radio", "cc2420", "--reference-baselines", "--json"]
    run: Any = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    rivals = {it["id"]: it for it in run["baselines"]}
    bare_uj = 1e6 * run["baseline_j"]["total"] / run["samples"]
    rows = [("Bare words", bare_uj, 0.0, 0.0)]
    print(f"{options}\n  Bare words: {bare_uj:.2f} uJ")
    for name, way in (("Lossless coding", rivals["lossless"]),
                      ("One dithered step", rivals["quantiser"]), ("The table", run)):
        assert way["holds"], name
        rows.append((name, bare_uj * (1 - way["saving"]), way["saving"], way["rmse"]))
        print(f"  {name}: {way['bits_per_word']:.2f} bits, {rows[-1][1]:.2f} uJ, saves "
              f"{way['saving']:.1%}, RMSE {way['rmse']:.1f}, delay {way['mean_delay_s']:.3f} s")
    return rows


script = f"""
set terminal pngcairo size 1100,300 font "sans,11"
set output "{Path(__file__).with_suffix('.png')}"
set multiplot layout 1,2 margins 0.15,0.98,0.2,0.87 spacing 0.03
set style fill solid noborder
set xrange [0:27]; set yrange [3.6:-0.6]; set ytics scale 0; set xtics nomirror; set border 3
set xlabel "The radio's energy, µJ a sample"
unset key
"""
for panel, (title, limit) in enumerate(PANELS.items()):
    script += "$rows << END\n"
    for row, (name, uj, saving, rmse) in enumerate(compare(f"{WISDM} {limit}")):
        label = f"saves {saving:.1%}, RMSE {rmse:.0f}" if row > 0 else " "
        colour = 0x0072B2 if row == 3 else 0xA0A0A0
        script += f'{row} "{name if panel == 0 else " "}" {uj} "{label}" {colour}\n'
    script += f"""END
set title "{title}"
plot $rows using 3:1:(0):3:($1-0.3):($1+0.3):5:ytic(2) with boxxy lc rgb variable, \\
     '' using 3:1:4 with labels left offset 1,0
"""
subprocess.run(["gnuplot"], input=script, text=True, check=True)
compare(f"{WISDM} --max-rmse 39")
compare(ECG)
