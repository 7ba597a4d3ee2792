"""Put what is found about drivers into words."""

from tbp_core.day import counted

HOW_TO_TYPE = "Type a number, or shifts like 05:00-13:00=34, 13:00-05:00=25."
BY_MISSED_BAGS = (
    "Judge drivers by missed bags. Late trips smooth the peaks, so a shortage can lower the points."
)


def drivers_in_words(drivers: int | str | None) -> str:
    """Name a value of the setting `drivers` in mid-sentence."""
    if isinstance(drivers, str):
        return f"the shifts {drivers.replace(',', ', ')}"
    return counted(drivers, "driver") if drivers else "unlimited drivers"


def peak_in_words(busy: int, when: str = "This day") -> str:
    """Give someone who must type a number of drivers an idea of it, from `most_busy`."""
    return f"{when} keeps up to {counted(busy, 'driver')} busy, or more if they drive further."


def too_few(busy: int) -> int:
    """Return the shortage that a form offers at first, where so many drivers would be busy."""
    return max(1, 2 * busy // 3)
