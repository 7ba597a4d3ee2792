"""Keep the logs of real decisions that users have uploaded, each with its day."""

from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from tbp.data import DecisionLog, LogPolicy, logs_folder, write_safely
from tbp_core.day import InputError
from tbp_ui.storage.home import newest_first


def keep_log(day_id: str, log: DecisionLog) -> LogPolicy:
    """Store a log with its day, and return it as a policy."""
    write_safely(path := logs_folder(day_id) / f"{log.id}.json", log.as_json().encode())
    return _policy(path)


def kept_logs(day_id: str) -> dict[str, LogPolicy]:
    """Return a day's logs by name, the latest first. An unreadable one is left, and not offered."""
    found = {}
    for path in newest_first(logs_folder(day_id).glob("*.json")):
        with suppress(InputError, OSError):
            found[_policy(path).name] = _policy(path)
    return found


def forget_log(day_id: str, policy: LogPolicy) -> None:
    """Delete a log's file, if it is still there."""
    (logs_folder(day_id) / f"{policy.log.id}.json").unlink(missing_ok=True)


@lru_cache(maxsize=64)
def _policy(path: Path) -> LogPolicy:
    """Read a log once. Its file is named by its contents, so it never changes."""
    return LogPolicy(DecisionLog.from_json(path.read_bytes(), path.name))
