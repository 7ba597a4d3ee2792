"""Refit the built-in uncertainty table and rewrite the stored samples. Run after a change to the
generator or to the week's simulator: python -m scripts.rebuild_samples
"""

import shutil
from pathlib import Path

from scripts.week.exports import write_exports, write_truth
from scripts.week.simulation import simulate
from tbp import fit_uncertainty
from tbp.data.files.write import as_csv, write_day
from tbp.data.synthetic.generator import GeneratorOptions, generate
from tbp.data.synthetic.samples import SAMPLE_FOLDER, WEEK_FOLDER, samples
from tbp_core.model.uncertainty import UNCERTAINTY_FILE, built_in_uncertainty

FITTING_SEEDS = range(1001, 1021)
STORED = ("small", "d1")
WEEK_TRUTH = Path(__file__).parents[1] / "tests/data/week-truth.json"

if __name__ == "__main__":
    days = [generate(GeneratorOptions(bags=36_000, seed=seed)) for seed in FITTING_SEEDS]
    table = fit_uncertainty(days).table
    UNCERTAINTY_FILE.write_text(as_csv(table), encoding="utf-8", newline="")
    built_in_uncertainty.cache_clear()
    for name in STORED:
        shutil.rmtree(SAMPLE_FOLDER / name, ignore_errors=True)
        write_day(generate(samples()[name].options), SAMPLE_FOLDER / name)
    week = simulate()
    write_exports(week, WEEK_FOLDER)
    write_truth(week, WEEK_TRUTH)
