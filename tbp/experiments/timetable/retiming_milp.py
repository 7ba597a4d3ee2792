"""Choose the flights to retime together, as a MILP."""

from collections import defaultdict
from collections.abc import Mapping

from tbp.analysis import solve_with_highs
from tbp_core.model import SettingsError

Move = tuple[int, int]
"""A move is a flight's number, and the minutes by which it is made later."""

SECONDS, GAP = 20, 0.002
BAGS_A_MOVE, BAGS_A_MINUTE = 0.05, 0.005
"""A move must save so many bags a day, and so many more for each minute, to be worth asking for."""


def best_moves(
    alone: Mapping[Move, float], together: Mapping[tuple[Move, Move], float], most: int
) -> list[Move]:
    """Return at most so many moves, one a flight, that save most.

    `alone` has what each saves by itself. `together` has what two save beyond the sum of that,
    which is negative if they rescue the same bags.
    """
    import pyomo.environ as pyo

    if not alone:
        return []
    moves, pairs, by_flight = list(alone), list(together), defaultdict(list)
    model = pyo.ConcreteModel()
    model.made = pyo.Var(range(len(moves)), within=pyo.Binary)
    model.both = pyo.Var(range(len(pairs)), bounds=(0, 1))
    model.rules = pyo.ConstraintList()
    made = dict(zip(moves, model.made.values(), strict=True))
    both = dict(zip(pairs, model.both.values(), strict=True))
    for (flight, _), chosen in made.items():
        by_flight[flight].append(chosen)
    for own in by_flight.values():
        model.rules.add(sum(own) <= 1)
    model.rules.add(pyo.quicksum(made.values()) <= most)
    for (one, other), more in together.items():
        if more < 0:
            model.rules.add(both[one, other] >= made[one] + made[other] - 1)
        else:
            model.rules.add(both[one, other] <= made[one])
            model.rules.add(both[one, other] <= made[other])
    saved = [(alone[m] - BAGS_A_MOVE - BAGS_A_MINUTE * abs(m[1])) * made[m] for m in moves]
    saved += [together[pair] * both[pair] for pair in pairs]
    model.saved = pyo.Objective(expr=pyo.quicksum(saved), sense=pyo.maximize)

    status, result = solve_with_highs(model, SECONDS, GAP)
    if status not in ("optimal", "time-limit") or result.incumbent_objective is None:
        raise SettingsError("HiGHS stopped without an answer while it chose the flights to retime")
    result.solution_loader.load_vars()
    return [move for move in moves if made[move].value > 0.5]
