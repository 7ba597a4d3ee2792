"""Wrong personal codes are slowed, for each browser and, as browsers are free, for the class."""

import threading
from dataclasses import dataclass, field

FREE_GUESSES = 3
FIRST_WAIT_SECONDS = 5
REMEMBERED_SECONDS = 600
MOST_A_MINUTE = 30


@dataclass
class GuessLimiter:
    """It makes guessers wait. Hold `lock` from asking for the wait until a wrong guess is noted."""

    wrong: list[tuple[float, str]] = field(default_factory=list)
    """Each wrong guess has its time and its browser."""
    lock: threading.Lock = field(default_factory=threading.Lock)

    def wait(self, browser: str, now: float) -> float:
        """Return the seconds until this browser may try a code."""
        self.wrong = [guess for guess in self.wrong if now - guess[0] < REMEMBERED_SECONDS]
        own, until = [at for at, whose in self.wrong if whose == browser], now
        if len(own) >= FREE_GUESSES:
            until = own[-1] + FIRST_WAIT_SECONDS * 2 ** (len(own) - FREE_GUESSES)
        if len(self.wrong) >= MOST_A_MINUTE:
            until = max(until, self.wrong[-MOST_A_MINUTE][0] + 60)
        return max(0.0, until - now)
