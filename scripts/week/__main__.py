"""Write a simulated period's exports and its truth.json: python -m scripts.week FOLDER"""

import argparse
from pathlib import Path

from scripts.week.exports import write_exports, write_truth
from scripts.week.simulation import simulate

parser = argparse.ArgumentParser(prog="python -m scripts.week", description=__doc__)
parser.add_argument("folder", type=Path)
parser.add_argument("--days", type=int, default=7)
parser.add_argument("--scale", type=float, default=1, help="multiplies the flights and the people")
parser.add_argument("--seed", type=int, default=1)
parser.add_argument("--row-a-scan", action="store_true", help="instead of a row a bag")
options = parser.parse_args()
if options.days < 1 or options.scale <= 0:
    parser.error("--days and --scale must be above 0")
period = simulate(options.days, options.scale, options.seed)
write_exports(period, options.folder, row_a_scan=options.row_a_scan)
write_truth(period, options.folder / "truth.json")
