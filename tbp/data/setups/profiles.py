"""Choose among an airport's saved profiles the ones that fit some files."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from tbp.data.importers.import_files import ImportFiles
from tbp.data.importers.profile import Profile
from tbp.data.importers.roles import AIRPORT_SHAPES
from tbp.data.importers.time_zones import BARE_ARE_LOCAL
from tbp.data.setups.setup import Setup


def fits(profile: Profile, inputs: ImportFiles) -> bool:
    """Tell whether a profile was made for the headings of any of these tables."""
    said = (profile.choice_for(table.sheet.name, table.headings) for table in inputs.tables)
    return any(choice.headings for choice in said)


def with_saved(profile: Profile, saved: Iterable[Profile], inputs: ImportFiles) -> Profile:
    """Fill in what a profile leaves open from the saved ones that fit. The first goes first."""
    usual = Profile()
    for other in saved:
        if fits(other, inputs) or not any(choice.headings for choice in other.tables):
            filled: dict[str, Any] = {}
            for name, value in vars(replace(other, date=None)).items():
                if name == "values":
                    own = profile.values
                    filled[name] = {r: {**value.get(r, {}), **own.get(r, {})} for r in value | own}
                elif isinstance(value, dict):
                    filled[name] = value | getattr(profile, name)
                elif getattr(profile, name) == getattr(usual, name):
                    filled[name] = value
            filled["tables"] = (
                *profile.tables,
                *(c for c in other.tables if c not in profile.tables),
            )
            profile = replace(profile, **filled)
    return profile


def profile_at(setup: Setup | None, inputs: ImportFiles, profile: Profile) -> Profile:
    """Return the profile with the set-up's zone, and with its profiles unless it fits itself."""
    if setup and not fits(profile, inputs):
        profile = with_saved(profile, setup.profiles.values(), inputs)
    if setup and setup.timezone and not profile.timezone:
        return replace(profile, timezone=setup.timezone, times=profile.times or BARE_ARE_LOCAL)
    return profile


def for_flights(profile: Profile) -> Profile:
    """Return a profile without its word on the sheets that describe the airport."""
    tables = tuple(choice for choice in profile.tables if choice.shape not in AIRPORT_SHAPES)
    return replace(profile, tables=tables)
