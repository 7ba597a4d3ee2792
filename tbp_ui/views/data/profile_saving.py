"""Save how dropped files were read, so that the next ones need no choices."""

import itertools
import re
import shlex
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import date

import streamlit as st

from tbp.data import AIRPORT_SHAPES, LINE_KEY, Layout, Profile, Setup, TableChoice, with_guesses
from tbp_core.day import listed
from tbp_ui.components.controls import bind
from tbp_ui.components.download import download_button
from tbp_ui.components.markup import show_text
from tbp_ui.storage.saved_files import file_stem, name_of_profile, save_profile, saved_profiles
from tbp_ui.views.data.destination import Dropped, saved_that_fit


@dataclass
class ProfileSaving:
    """This saves a drop's profile beside the others. One is rewritten only if the user asks."""

    dropped: Dropped
    layouts: Sequence[Layout]
    dates: Sequence[date]
    """These dates were chosen among those of the files."""

    def __post_init__(self) -> None:
        self.saved, chosen = saved_that_fit(self.dropped), self.dropped.drop.profile
        guessed = with_guesses(chosen, self.layouts)
        sheets = (choice for choice in chosen.tables if choice.shape in AIRPORT_SHAPES)
        self.profile = replace(guessed, date=None, tables=(*guessed.tables, *sheets))
        file = self.layouts[0].table.sheet.file.stem if self.layouts else ""
        self.name = file_stem(re.sub(r"[\d_-]{4,}", " ", file))

    def show_choices(self) -> None:
        """Say which saved profiles are in use, and offer to do without or to update them."""
        drop = self.dropped.drop
        if not self.saved:
            return

        def use(wanted: bool) -> None:
            drop.use_saved, drop.changed = wanted, False

        names = listed([f"“{name}”" for name in self.saved])
        show_text(f"These headings have a saved profile: {names}.", "quiet")
        with st.container(horizontal=True):
            st.checkbox("Use it", **bind("drop-use-saved", drop.use_saved, use))
            if drop.changed or not drop.use_saved:
                update = bind(
                    "drop-update", drop.update_saved, lambda on: setattr(drop, "update_saved", on)
                )
                st.checkbox("Update it with these choices", **update)

    def offer_download(self) -> None:
        with st.popover("Profile", key="profile-saving", type="tertiary"):
            st.caption("A profile says how these files are read. It is saved as you keep the day.")
            dated = replace(self.profile, date=self.dates[0] if self.dates else None)
            download_button("Download", dated.as_toml, f"{self.name}.toml", key="profile-download")
            st.caption("With the download, the command line reads them in the same way:")
            words = ["tbp", "import", *(one.name for one in self.dropped.files.tables)]
            words += ["--profile", f"{self.name}.toml", "--out", "my-day"]
            st.code(shlex.join(words), None, wrap_lines=True)

    def added_to(self, setup: Setup) -> Setup:
        """Return the set-up with the profile, so that it knows such files again."""
        own = {name: one for name, one in self.saved.items() if name in setup.profiles}
        # The set-up has the lines' areas itself, where they follow an area that is renamed.
        new = {
            name: replace(
                p, answers={k: v for k, v in p.answers.items() if not k.startswith(LINE_KEY)}
            )
            for name, p in self._to_save(own, setup.profiles).items()
        }
        return replace(setup, profiles={**setup.profiles, **new})

    def save_loose(self) -> None:
        """Store the profile for days of no airport, if the user has made a choice."""
        if self.dropped.drop.changed or self.dropped.drop.update_saved:
            paths = {name_of_profile(path): path for path in saved_profiles()[0]}
            for name, profile in self._to_save(self.saved, paths).items():
                if save_profile(name, profile) != paths.get(name) and name in paths:
                    paths[name].unlink(missing_ok=True)

    def _to_save(self, saved: dict[str, Profile], taken: Collection[str]) -> dict[str, Profile]:
        """Return an update that was asked for, or else a profile for the tables that have none."""

        def is_in(profile: Profile, choice: TableChoice) -> bool:
            return bool(profile.choice_for(choice.name, choice.headings).headings)

        if saved and self.dropped.drop.update_saved:
            return {
                name: replace(
                    self.profile,
                    tables=(
                        *self.profile.tables,
                        *(c for c in old.tables if not is_in(self.profile, c)),
                    ),
                )
                for name, old in saved.items()
            }
        new = [c for c in self.profile.tables if not any(is_in(old, c) for old in saved.values())]
        names = itertools.chain([self.name], (f"{self.name[:36]}-{n}" for n in itertools.count(2)))
        name = next(name for name in names if name not in taken)
        # Beside a saved one, today's other choices would come back without being asked for.
        start = Profile() if saved else self.profile
        return {name: replace(start, tables=tuple(new))} if new else {}
