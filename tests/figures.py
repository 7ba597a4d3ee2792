"""Figures that no page or command may show. The tests' pages and commands are all read for them."""

import re

_START = r"(?<![\w.,:/+−-])"
_THINGS = "(?:bag|area|day|flight|trip|minute|hour|point|driver|vehicle|run|row|redraw|shift)"
_KINDS = "(?:(?:more|fewer|other|past|missed|transfer|entry|infeed|direct|expected) )?"
_FAULTS = re.compile(
    "|".join(
        [
            rf"{_START}[-+−]?\d+(?:\.\d+)?e[+-]\d\d\b(?![-'\"])",  # an exponent, unless quoted
            rf"{_START}[-−]0(?:\.0+)?(?![\w:]|[.,]\d)",
            r"\((?P<end>[-+−]?[\d.,]+%?) to (?P=end)\)",
            r"[$€£][\d,]+\.\d(?!\d)",
            rf"{_START}[-+−]?0\.0\d+ {_KINDS}bags\b(?! a minute)",
            rf"{_START}(?<!\d to )(?<!\d and )(?<!\d or )[-+−]?1 {_KINDS}{_THINGS}s\b",
            rf"{_START}[-+−]?(?:nan|inf)(?:%| {_KINDS}{_THINGS}s\b| to )",
            r"\b(?:cut|lower)[a-z ]+ by [\d.]+%? \([\d.]+%? to (?!100\b)\d{3,}(?:%|\) percent)",
        ]
    )
)


def faulty_figures(text):
    """Each fault, with the words around it."""
    return [text[max(0, one.start() - 50) : one.end() + 30] for one in _FAULTS.finditer(text)]
