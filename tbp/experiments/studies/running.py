"""Run a study. Each run is saved as it ends, and never done twice by the same code."""

from pathlib import Path

from tbp.experiments.runner import Runner, WorkerError
from tbp.experiments.studies.folder import Design, save_run, saved_run, write_design
from tbp.experiments.studies.job import jobs_for
from tbp.experiments.studies.study import Study
from tbp_core.model.named_settings import with_changes
from tbp_core.replay.memory import require_room
from tbp_core.replay.timeline import Timeline


def run_study(study: Study, folder: Path, runner: Runner) -> list[str]:
    """Do the runs that the folder lacks, and return a line on each that failed and is not saved."""
    for timeline in map(Timeline.of, study.days):
        for variant in study.variants:
            for policy in study.policies:
                require_room(timeline, policy, with_changes(study.settings, variant.settings))
    write_design(Design.of(study), folder)
    runs = {run.key: run for run in study.runs}
    todo = [run for run in runs.values() if saved_run(folder, run.key) is None]
    runner.progress.done += len(runs) - len(todo)
    for at, result in runner.run_each(jobs_for(study, todo)):
        run = todo[at]
        if isinstance(result, Exception):
            cause = str(result) if isinstance(result, ValueError | WorkerError) else repr(result)
            name = f"{run.day}, {run.policy}, {run.variant}, seed {run.settings['seed']}"
            runner.progress.failures.append(f"{name}: {cause}")
        else:
            save_run(folder, run, {name: value.item() for name, value in result.items()})
    return runner.progress.failures
