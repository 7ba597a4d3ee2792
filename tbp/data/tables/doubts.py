"""Put a doubt about a file as a question, with its likely answer already chosen."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

from tbp_core.day import InputError, Problem, quoted


@dataclass(frozen=True, kw_only=True)
class Doubt:
    """A doubt is a reading that the file leaves open. `str` gives it with the answer taken."""

    key: str
    """A profile's [answers] and --answer name it so. It is the same for tomorrow's export."""
    source: str
    question: str
    """It is one or two whole sentences, with the evidence."""
    options: Mapping[str, str]
    """Each answer is a short word, with a phrase such as "they are people"."""
    answer: str
    answered: bool = False
    """The user chose the answer, and so it is not only the likely one."""
    sure: bool = False
    """The answer can be changed, but is too plain to warn about."""

    def settled_by(self, answers: Mapping[str, str]) -> Self:
        """Take the user's answer if there is one, or raise InputError if it is no option."""
        if (said := answers.get(self.key)) is None:
            return self
        if said not in self.options:
            cause = f"the answer to {self.key} is {' or '.join(self.options)}, not {quoted(said)}"
            raise InputError([Problem(self.source, cause)])
        return replace(self, answer=said, answered=True)

    def __str__(self) -> str:
        if self.answered:
            return f"{self.question} You said: {self.options[self.answer]}"
        others = "|".join(option for option in self.options if option != self.answer)
        taken = f"{self.question} tbp took it that {self.options[self.answer]}"
        return f"{taken}. If not, say so on the Data page, or with --answer {self.key}={others}"
