"""Place a day on an airport's map: its stands, its areas, and the drives that it lacks."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from tbp.data.files.find import FoundTables
from tbp.data.files.read import build_day
from tbp.data.files.write import as_rows, filled_tables
from tbp.data.maps.matching import Matches, assign_map_stands, match_stands
from tbp.data.maps.shapes import ROAD_FACTOR, STAND, AirportMap, Points, distances
from tbp.data.synthetic.airport import COUPLING_SECONDS
from tbp.data.tables.grid import Grid
from tbp.data.tables.provenance import EVERYTHING, called_real, parts_in
from tbp_core.day import (
    Account,
    Day,
    Entry,
    InputError,
    Problem,
    counted,
    listed,
    quoted,
    suggestion,
)

TUG_KMH = 20
ESTIMATED = "drive times estimated from distance"
GUESSED = "places of areas"
HOW_ESTIMATED = (
    f"{COUPLING_SECONDS} seconds to couple and uncouple, plus {ROAD_FACTOR:g} times the straight "
    f"line at {TUG_KMH} km/h"
)
SOURCE = "the airport's map"
AREAS_APART_METRES = 180
FARTHEST_AREA_METRES = 5000


@dataclass(frozen=True, eq=False)
class MapPlacement:
    """A placement matches a day's stands to a map, guesses its areas, and makes the new day."""

    day: Day
    airport: AirportMap

    @cached_property
    def _made_up(self) -> set[str]:
        parts = set(parts_in(self.day.synthetic))
        if any(part.endswith("stands") for part in called_real(self.day)):
            parts.discard("stands")
        return parts | ({"stands", "layout"} if EVERYTHING in parts else set())

    @cached_property
    def _is_on_this_map(self) -> bool:
        kept, table = self.day.tables["map_shapes"], self.airport.table()
        return kept.shape == table.shape and bool((kept.to_numpy() == table.to_numpy()).all())

    @cached_property
    def _old_places(self) -> pd.DataFrame:
        return self.day.tables["stands"].set_index("stand")[["x", "y"]]

    @cached_property
    def renamed(self) -> dict[str, str]:
        """Give each made-up stand, whose name says nothing, the name of one of the map's."""
        if "stands" not in self._made_up or self._is_on_this_map:
            return {}
        names = self.day.tables["drive_times"]["stand"].unique().tolist()
        if len(match_stands(self.airport, names).places) >= 0.8 * len(names):
            return {}
        return assign_map_stands(self._old_places.reindex(names).fillna(0.0), self.airport)

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Return the day's tables, with the stands' new names."""
        tables, new = dict(self.day.tables), self.renamed
        for name in ("arrivals", "departures", "drive_times", "estimated_drives") if new else ():
            columns = tables[name].columns.intersection(["stand", "planned_stand"])
            tables[name] = tables[name].assign(
                **{column: tables[name][column].map(lambda n: new.get(n, n)) for column in columns}
            )
        updates, value = tables["updates"], tables["updates"]["value"]
        moved = value.map(lambda name: new.get(name, name))
        tables["updates"] = updates.assign(value=moved.where(updates["field"] == "stand", value))
        return tables

    @cached_property
    def matches(self) -> Matches:
        tables = self.tables
        names = [*tables["drive_times"]["stand"], *tables["departures"]["stand"]]
        return match_stands(self.airport, names)

    @cached_property
    def estimated(self) -> pd.Series:
        """Flag the rows of drive_times that are no real figure."""
        marked = self.tables["drive_times"]["stand"].isin(self.tables["estimated_drives"]["stand"])
        return marked | ("layout" in self._made_up)

    @cached_property
    def _own_areas(self) -> Points | None:
        """Return where the day's coordinates put the areas, if its stands show how to turn them."""
        areas = np.array(self.day.tables["areas"][["x", "y"]], float)
        if self._is_on_this_map:
            return None if np.isnan(areas).any() else areas
        both = [name for name in self._old_places.index if name in self.matches.places]
        if "layout" in self._made_up or len(both) < 3 or np.isnan(areas).any():
            return None
        old = np.array(self._old_places.loc[both], float) @ (1, 1j)
        new = np.array([self.matches.places[name] for name in both]) @ (1, 1j)
        turn, shift = np.linalg.lstsq(np.column_stack([old, np.ones(len(old))]), new)[0]
        if np.median(np.abs(turn * old + shift - new)) > 100:
            return None
        moved = turn * (areas @ (1, 1j)) + shift
        return np.column_stack([moved.real, moved.imag])

    @cached_property
    def default_places(self) -> dict[str, Points]:
        """Return the areas' own places, or else guesses: at a terminal, by their nearest stands."""
        names = self.tables["areas"]["area"].tolist()
        if self._own_areas is not None:
            return dict(zip(names, self._own_areas, strict=True))
        stands, drives = self.matches.places, self.tables["drive_times"]
        everywhere = np.array(list(stands.values()))
        walls = np.vstack([self.airport.points_along("terminal", 20), np.add(everywhere, (0, 45))])
        indoors = np.arange(len(walls)) < len(walls) - len(everywhere)
        places: dict[str, Points] = {}
        for at, name in enumerate(names):
            own = drives[(drives["area"] == name) & drives["stand"].isin(list(stands))]
            near = np.array([stands[s] for s in own.nsmallest(8, "seconds")["stand"]])
            if own["seconds"].nunique() < 2:
                near = np.array_split(everywhere[everywhere[:, 0].argsort()], len(names))[at]
            near = near if len(near) else everywhere
            cost = np.median(distances(walls, near), axis=1) + 250 * ~indoors
            for other in places.values():
                cost += 1e4 * (np.linalg.norm(walls - other, axis=1) < AREAS_APART_METRES)
            places[name] = walls[cost.argmin()].round()
        return places

    def guessed(self, placed: Mapping[str, Points]) -> list[str]:
        all_guesses = self._own_areas is None or GUESSED in self._made_up
        return [name for name in self.default_places if all_guesses and name not in placed]

    def require_matches(self) -> None:
        if not self.matches.places:
            ours = listed([quoted(name) for name in self.matches.not_found])
            theirs = listed([quoted(s.name) for s in self.airport.of_kind(STAND) if s.name])
            both = f"{ours}; it has {theirs or 'no names'}"
            cause = f"has none of the day's stands ({both}). Is it another airport?"
            raise InputError([Problem(self.airport.file, cause)])

    def on_map(self, placed: Mapping[str, Points] | None = None) -> Day:
        """Return the day on the map, with the areas that the user `placed`, or raise InputError."""
        self.require_matches()
        placed, stands = placed or {}, self.matches.places
        for name, place in placed.items():
            self._require_area(name, place)
        areas, tables = self.default_places | dict(placed), dict(self.tables)
        tables["areas"] = tables["areas"].assign(**_columns(areas))
        tables["stands"] = pd.DataFrame({"stand": list(stands)} | _columns(stands))
        tables["map_shapes"], tables["drive_times"] = self.airport.table(), self._drives(areas)
        estimated = tables["drive_times"].loc[self.estimated, ["stand"]]
        tables["estimated_drives"] = estimated.drop_duplicates()
        guessed = self.guessed(placed)
        tables["about"] = self._about(bool(guessed))
        grids: dict[str, Grid | None] = {
            name: Grid(f"{name}.csv", as_rows(frame), made_here=True)
            for name, frame in filled_tables(replace(self.day, tables=tables)).items()
        }
        entries, warnings = self._account(guessed)
        kept = [e for e in self.day.account.entries if e.source != SOURCE]
        return replace(
            build_day(self.day.name, FoundTables(grids)),
            warnings=(*(w for w in self.day.warnings if w.file != SOURCE), *warnings),
            account=Account((*kept, *entries)),
        )

    def _require_area(self, name: str, place: Points) -> None:
        areas = list(self.default_places)
        if name not in areas:
            cause = f"the day has no area {quoted(name)}{suggestion(name, areas)}"
            raise InputError([Problem(SOURCE, f"{cause} ({listed(areas, 12)})")])
        stands = np.array(list(self.matches.places.values()))
        if not (metres := distances(place[None], stands).min()) <= FARTHEST_AREA_METRES:
            cause = f"{quoted(name)} would be {metres / 1000:,.0f} km from the nearest stand"
            raise InputError([Problem(SOURCE, f"{cause}; latitude goes before longitude")])

    def _drives(self, areas: Mapping[str, Points]) -> pd.DataFrame:
        """Estimate the drives. A stand that is not on the map gets the median of the others'."""
        drives, stands = self.tables["drive_times"], self.matches.places
        metres = distances(np.array(list(stands.values())), np.array(list(areas.values())))
        estimates = COUPLING_SECONDS + 3.6 * ROAD_FACTOR * metres / TUG_KMH
        by_stand = pd.DataFrame(estimates, list(stands), list(areas))
        by_stand = by_stand.reindex(drives["stand"].unique()).fillna(by_stand.median()).round()
        seconds = [by_stand.at[pair] for pair in zip(drives["stand"], drives["area"], strict=True)]
        return drives.assign(seconds=np.where(self.estimated, np.array(seconds), drives["seconds"]))

    def _about(self, guessed: bool) -> pd.DataFrame:
        about, parts = self.day.tables["about"], parts_in(self.day.synthetic)
        if EVERYTHING in parts:
            return about
        parts = [{"layout": "areas and belts"}.get(p, p) for p in parts if p != GUESSED]
        parts += [ESTIMATED] if self.estimated.any() else []
        parts += [GUESSED] if guessed else []
        row = pd.DataFrame({"key": ["synthetic"], "value": [", ".join(dict.fromkeys(parts))]})
        return pd.concat([about[about["key"] != "synthetic"], row[row["value"] != ""]])

    def _account(self, guessed: list[str]) -> tuple[list[Entry], list[Problem]]:
        found, estimated = self.matches, int(self.estimated.sum())
        total = counted(len(found.places) + len(found.not_found), "stand")
        has = f"{self.airport.file} has {len(found.places):,} of the day's {total}"
        notes, causes = [f"{has}. {self.airport.credit}".strip()], []
        if self.renamed:
            notes.append("the day's stands were made up, so each became one of the map's")
        if found.by_gate:
            notes.append(f"found only as gates: {', '.join(found.by_gate)}")
        if estimated:
            drives = counted(estimated, "drive time")
            notes.append(f"{drives} estimated from distance: {HOW_ESTIMATED}")
        if len(found.not_found) > len(found.places):
            causes.append("most of the day's stands are not on it; is it another airport?")
        if lost := found.not_found:
            drives = ". Their estimated drives are the median of the others" if estimated else ""
            causes.append(f"{counted(len(lost), 'stand')} not found: {', '.join(lost)}{drives}")
        if doubtful := ", ".join(found.doubtful):
            causes.append(
                f"has stands or gates of these names in places far apart, so check them: {doubtful}"
            )
        if found.strays and not self.renamed:
            strays = ", ".join(
                f"{name} ({metres / 1000:.1f} km from {other})"
                for name, (other, metres) in found.strays.items()
            )
            causes.append(
                f"has these stands far from those named like them, so check them: {strays}"
            )
        if guessed:
            how = "set them on the Data page, under Airport, or with --area"
            causes.append(f"the places of {listed(guessed, 12)} are guesses; {how}")
        entries = [Entry("note", SOURCE, text) for text in notes]
        entries += [Entry("warning", SOURCE, cause) for cause in causes]
        return entries, [Problem(SOURCE, cause) for cause in causes]


def _columns(places: Mapping[str, Points]) -> dict[str, Points]:
    return dict(zip("xy", np.array(list(places.values())).round().T, strict=True))
