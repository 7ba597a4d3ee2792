"""Make up a schedule in waves, and how it ran. Each arriving aircraft turns round and leaves."""

import numpy as np
import pandas as pd

CANCELLED_SHARE = 0.006
BETWEEN_WAVES_SHARE = 0.14
LATE_MEAN_MINUTES = 26.5

# Peak minute, spread, share of the arrivals, and share of wide bodies among them.
WAVES = (
    (7 * 60 + 35, 24, 1.25, 0.22),
    (11 * 60 + 5, 30, 1.1, 0.2),
    (14 * 60 + 50, 32, 1.0, 0.12),
    (18 * 60 + 30, 30, 1.0, 0.1),
    (5 * 60 + 50, 20, 0.4, 0.55),
    (20 * 60 + 20, 20, 0.5, 0.06),
)
# Code, name, share of the flights, share of passengers who transfer, and home pier. All made up.
AIRLINES = (
    ("XH", "Hubwing", 0.5, 1.0, "A"),
    ("XR", "Hubwing Regional", 0.17, 1.0, "Z"),
    ("XT", "Tamarisk Air", 0.14, 0.8, "B"),
    ("XN", "Norhaven Airways", 0.11, 0.55, "C"),
    ("XQ", "Quillon Jet", 0.08, 0.3, "D"),
)
NARROW = {"E190": 100, "A319": 135, "A320": 170, "B738": 180, "A321": 205}
WIDE = {"A333": 270, "B789": 290, "A359": 320, "B77W": 370}
NEAR = (
    "AMS ARN ATH BCN BER BLQ BRU BUD CDG CPH DUB EDI FCO GOT GVA HAM HEL IST KRK LHR LIS LYS "
    "MAD MAN MXP NAP NCE OPO OSL OTP PRG RIX SOF TLL VCE VIE WAW ZAG ZRH"
)
FAR = "BKK BOG BOM BOS DEL DEN DXB EZE GRU HKG HND IAD ICN JFK JNB LAX MEX ORD SFO SIN YVR YYZ"


def make_flights(
    count: int, waves: int, rng: np.random.Generator
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return arrivals and departures, each with `seats`, a home `pier` and whether it is `wide`."""
    peak, spread, share, wide_share = np.array(WAVES[:waves]).T
    in_order = np.searchsorted(np.cumsum(share), np.arange(count) / count * share.sum())
    wave = rng.permutation(in_order)
    opens, closes = (peak - 2 * spread).min(), (peak + 2 * spread).max()
    scheduled = np.where(
        rng.random(count) < BETWEEN_WAVES_SHARE,
        rng.uniform(opens, closes, count),
        rng.normal(peak[wave], spread[wave]).clip(opens, closes),
    )
    order = np.argsort(scheduled)
    scheduled, wave = 5 * np.round(scheduled[order] / 5), wave[order]

    airlines = pd.DataFrame(AIRLINES, columns=["code", "airline", "share", "transfer", "pier"])
    fleet = airlines.iloc[rng.choice(len(airlines), count, p=airlines["share"].to_numpy())]
    fleet = fleet.reset_index(drop=True)
    wide = (rng.random(count) < 1.15 * wide_share[wave]) & (fleet["code"] != "XR").to_numpy()
    aircraft = np.where(wide, rng.choice(list(WIDE), count), rng.choice(list(NARROW), count))
    fleet = fleet.assign(
        wide=wide,
        aircraft=aircraft,
        seats=[(NARROW | WIDE)[name] for name in aircraft],
        pier=np.where(wide & (fleet["code"] == "XH"), "B", fleet["pier"]),
    )
    number = 100 + 2 * fleet.groupby("code").cumcount()
    ground = 5 * np.round(np.where(wide, 100, 50) / 5 + rng.gamma(2.5, 2.6, count))

    def places() -> np.ndarray:
        return np.where(wide, rng.choice(FAR.split(), count), rng.choice(NEAR.split(), count))

    on_block = scheduled + arrival_delays(wide, rng)
    ready = on_block + np.where(wide, 75, 35)
    off_block = np.maximum(scheduled + ground + departure_delays(count, rng), ready).round()
    arrivals = fleet.assign(
        flight=fleet["code"] + number.astype(str),
        scheduled=scheduled,
        on_block=_cancel_some(np.round(on_block * 60) / 60, rng),
        ground=ground,
        origin=places(),
    )
    departures = fleet.assign(
        flight=fleet["code"] + (number + 1).astype(str),
        scheduled=scheduled + ground,
        off_block=_cancel_some(off_block, rng),
        destination=places(),
    )
    return arrivals, departures.sort_values("scheduled", kind="stable", ignore_index=True)


def arrival_delays(wide: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Draw delays: most are within ten minutes, and a steady share is held up for much longer."""
    count = len(wide)
    usual = (-3 + np.where(wide, 8, 5.5) * rng.standard_t(8, count)).clip(-35, 35)
    # Evenly spaced quantiles, or two or three very late flights would decide a whole day.
    held_up = np.zeros(count)
    late = round(0.17 * count)
    held_up[:late] = -LATE_MEAN_MINUTES * np.log((np.arange(late) + 0.5) / max(late, 1))
    return usual + rng.permutation(held_up) * np.where(wide, 0.8, 1.0)


def departure_delays(count: int, rng: np.random.Generator) -> np.ndarray:
    """Draw the delays of departures whose aircraft is there in time."""
    return rng.gamma(0.9, 8, count) - 2


def _cancel_some(times: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    cancelled = rng.choice(len(times), round(CANCELLED_SHARE * len(times)), replace=False)
    times[cancelled] = np.nan
    return times
