"""Read and write the file of a saved what-if."""

import json
from dataclasses import asdict, dataclass, field, fields
from typing import Any, Self

from tbp.data import DISPATCHERS, decode_text
from tbp.experiments.changes.change import WITHOUT_VALUE, Change
from tbp.experiments.redraws.shuffling import USUAL_REDRAWS, require_redraws
from tbp_core.day import InputError, Problem, quoted, suggestion
from tbp_core.model import Settings, SettingsError, with_changes
from tbp_core.policies import OWN_NAME, POLICIES

FORMAT_VERSION = 5
_NEW_IN_FORMAT = {4: {"drivers", "driver_order", "unload_spread", "drive_spread"}, 5: {"mct"}}
"""A file without these kinds and settings stays at a format that an earlier tbp can read."""


@dataclass(frozen=True, kw_only=True)
class WhatIf:
    """A what-if is a named list of changes, with the day, policy and redraws to try them on."""

    name: str = ""
    day: str = ""
    policy: str = "det"
    """It is only a name: a user's own is run only if the user asks for it too. If it is empty,
    the policy is the day's usual one."""
    redraws: int = USUAL_REDRAWS
    delays: bool = False
    settings: dict[str, float | str] = field(default_factory=dict)
    changes: tuple[Change, ...]

    def __post_init__(self) -> None:
        if not all(isinstance(text, str) for text in (self.name, self.day, self.policy)):
            raise SettingsError("name, day and policy must be text")
        if not (self.policy in ("", DISPATCHERS, *POLICIES) or OWN_NAME.fullmatch(self.policy)):
            raise SettingsError(f"{quoted(self.policy)} is not a policy")
        if not isinstance(self.delays, bool) or not isinstance(self.settings, dict):
            raise SettingsError("delays must be true or false, and settings an object")
        with_changes(Settings(), self.settings)
        require_redraws(self.redraws)

    def as_json(self) -> str:
        changes = {"changes": [change.as_table() for change in self.changes]}
        used = {*self.settings, *(change.kind for change in self.changes)}
        version = max((number for number, new in _NEW_IN_FORMAT.items() if used & new), default=3)
        return json.dumps({"format": version} | asdict(self) | changes, indent=2)

    @classmethod
    def from_json(cls, data: bytes, file: str, *, policy: str = "det") -> Self:
        """Read a file, or raise InputError. One that names no policy gets `policy`."""
        text = decode_text(data, file)
        try:
            return cls._of(json.loads(text), policy)
        except json.JSONDecodeError as error:
            problem = Problem(file, f"is not a saved what-if ({error.msg})", error.lineno)
        except (ValueError, TypeError, OverflowError, RecursionError) as error:
            problem = Problem(file, f"is not a saved what-if ({error})")
        raise InputError([problem])

    @classmethod
    def _of(cls, stored: Any, policy: str) -> Self:
        if not isinstance(stored, dict) or not isinstance(stored.get("changes"), list):
            raise ValueError("it needs a list of changes")
        if (version := stored.pop("format", FORMAT_VERSION)) not in range(1, FORMAT_VERSION + 1):
            cause = f"its format is {version!r}, not a number from 1 to {FORMAT_VERSION}"
            raise ValueError(f"{cause}; if newer, upgrade tbp")
        if version == 1:  # its seeds shared one draw of luck; each redraw has a seed of its own
            stored.setdefault("redraws", max(USUAL_REDRAWS, stored.pop("seeds", 0)))
        changes = []
        for number, change in enumerate(stored["changes"], 1):
            try:
                whole = isinstance(change, dict) and "kind" in change
                if not whole or not ("value" in change or change["kind"] in WITHOUT_VALUE):
                    raise ValueError("it needs a kind and a value")
                changes.append(Change(**_known(change, Change)))
            except (ValueError, TypeError) as error:
                raise ValueError(f"change {number}: {error}") from None
        stored["changes"] = tuple(changes)
        stored.setdefault("policy", policy)
        return cls(**_known(stored, cls))


def _known(stored: dict[str, Any], kind: type[Any]) -> dict[str, Any]:
    names = [one.name for one in fields(kind)]
    for name in stored:
        if name not in names:
            raise ValueError(f"{quoted(name)} is not a field{suggestion(name, names)}")
    return stored
