#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only

"""Runs the README's comparison on WISDM, prints it, and draws savings.png beside this file.

Usage: VDB_DATA=FOLDER savings.py VDB_COMMAND
"""

import json
import os
import subprocess
import sys
from pathlib import Path

DATA = ["--source", os.environ["VDB_DATA"] + "/traces/data_1600_accel_phone.txt",
        *"--column 4,5,6 --bits 16 --signed --scale 1600 --rate 400".split()]
WAYS = {
    "I2C, the paper's table": "--termination switch",
    "I2C, a nested table": "--termination switch --draws nested",
    "Gated I2C, a nested table": "--gate both --draws nested",
    "CC2420, a nested table": "--radio cc2420 --draws nested",
}
# The simple rival always cuts the same low bits, as many as the guarantee allows.
GUARANTEES = {"Proved for any data": ("any-data", 1),
              "Fitted to the trace": ("source --parts 10", 6)}


def simulate(options: str) -> dict[str, float]:
    command = [sys.argv[1], "simulate", *DATA, "--bound", "power:64,2", "--json", *options.split()]
    report: dict[str, float] = json.loads(
        subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    assert report["holds"], options
    return report


script = f"""
set terminal pngcairo size 1100,460 font "sans,11"
set output "{Path(__file__).with_suffix('.png')}"
set multiplot layout 1,2 margins 0.2,0.98,0.3,0.92 spacing 0.03
set style fill solid noborder
set xrange [0:100]; set yrange [3.6:-0.6]; set grid xtics; set ytics scale 0
set xlabel "Energy saved, % of the plain bus's or radio's"
set key at screen 0.59,0.16 center top vertical reverse Left samplen 2
"""
for panel, (title, (guarantee, bits)) in enumerate(GUARANTEES.items()):
    script += "$rows << END\n"
    for row, (name, way) in enumerate(WAYS.items()):
        table = simulate(f"{way} --guarantee {guarantee} --trim 0.01")
        fixed = ",".join("1" * bits + "0" * (16 - bits))
        rival = simulate(f"{way.replace('--draws nested', '')} --draws nested --p {fixed} "
                         f"--guarantee {guarantee}"
                         + ("" if "radio" in way else " --polarity open-drain"))
        hardware = 1 - (1 - table["saving"]) / (1 - table["table_saving"])
        print(f"{title}; {name}: saves {table['saving']:.2%}, of its own "
              f"{table['table_saving']:.2%}, RMSE {table['rmse']:.1f}; a fixed cut saves "
              f"{rival['saving']:.2%}, of its own {rival['table_saving']:.2%}, "
              f"RMSE {rival['rmse']:.1f}")
        script += (f'{row} "{name if panel == 0 else " "}" {100 * max(hardware, 0)} '
                   f'{100 * table["saving"]} {100 * rival["saving"]}\n')
    script += f"""END
set title "{title}"
plot $rows using 3:1:(0):3:($1-0.3):($1+0.3):ytic(2) with boxxy lc "#b8b8b8" \\
         title "The hardware, with no errors", \\
     '' using 3:1:3:4:($1-0.3):($1+0.3) with boxxy lc "#0072b2" title "The table's share", \\
     '' using 5:($1-0.4):(0):(0.8) with vectors nohead lw 3 lc "#d55e00" \\
         title "Always cutting the same bits", \\
     '' using 4:1:(sprintf("%.1f%%", $4)) with labels left offset 1,0 notitle
unset key
"""
subprocess.run(["gnuplot"], input=script, text=True, check=True)
