"""Read the days for which a roster's row holds: a date, weekdays in many languages, or all."""

import re
from datetime import date
from functools import lru_cache

from tbp.data.importers.vocabulary import without_accents
from tbp.data.tables.spelling import DateOrder, time_or_none

On = date | int | None
"""It is a date, a weekday with Monday as 0, or None for every day."""

EVERY_DAY = "every day"
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")

_LANGUAGES = (
    " ".join(WEEKDAYS),
    "montag dienstag mittwoch donnerstag freitag samstag sonntag",
    "lundi mardi mercredi jeudi vendredi samedi dimanche",
    "lunes martes miercoles jueves viernes sabado domingo",
    "lunedi martedi mercoledi giovedi venerdi sabato domenica",
    "segunda terca quarta quinta sexta sabado domingo",
    "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag",
    "mandag tirsdag onsdag torsdag fredag lørdag søndag",
    "mandag tisdag onsdag torsdag fredag lordag sondag",
)
_GROUPS: dict[str, tuple[On, ...]] = {
    name: days
    for names, days in (
        (
            "everyday daily all alldays usual taglich taeglich tgl alle alletage touslesjours "
            "quotidien diario todoslosdias todososdias tuttiigiorni dagelijks daglig",
            (None,),
        ),
        (
            "weekday weekdays workday workdays workingdays werktag werktage werktags wochentags "
            "semaine ensemaine laborable laborables feriale feriali diasuteis werkdagen hverdag",
            (0, 1, 2, 3, 4),
        ),
        ("weekend weekends wochenende findesemana fimdesemana finesettimana helg", (5, 6)),
    )
    for name in names.split()
}
_UNTIL = re.compile(r" ?[-\u2013\u2014] ?| (?:to|thru|through|bis|au?|al|t/m|til|till) ")
_AND = re.compile(r" ?[,;&+] ?|(?<!\bt)/| (?:and|und|et|y|e|en|og) ")


@lru_cache(maxsize=10_000)
def days_named(text: str, order: DateOrder = "day-first") -> tuple[On, ...]:
    """Return the days that a text such as Mon-Fri or 2026-03-09 names, or none if it is other."""
    if (parsed := time_or_none(text)) and parsed.dated and not parsed.seconds:
        return (day,) if (day := parsed.on(order)) else ()
    words = " ".join(without_accents(text[:100].casefold().replace("-feira", "")).split())
    if group := _GROUPS.get(re.sub(r"[\W_]", "", words)):
        return group
    spans = [_UNTIL.split(part.strip()) for part in _AND.split(words)]
    if len(spans) == 1 and len(spans[0]) == 1:
        spans = [[word] for word in words.split()]
    # All words must be of one language, as "do" is Thursday in one and Sunday in another.
    for language in _LANGUAGES:
        ends = [[_weekday(word, language.split()) for word in span] for span in spans]
        if ends and all(len(span) <= 2 and min(span) >= 0 for span in ends):
            days = {(s[0] + n) % 7 for s in ends for n in range((s[-1] - s[0]) % 7 + 1)}
            return tuple(sorted(days))
    return ()


def _weekday(word: str, names: list[str]) -> int:
    """Return the weekday that a word names or shortens, or -1."""
    word = word.strip(". ")
    fits = [at for at, name in enumerate(names) if name.startswith(word) or word == f"{name}s"]
    return fits[0] if len(fits) == 1 and len(word) > 1 else -1
