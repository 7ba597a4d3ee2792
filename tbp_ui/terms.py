"""List the words that explain themselves wherever a page or a report uses them."""

TERMS = {
    r"[Pp]oints": "Points are a plan's cost: missed and late bags, driving, belt time and "
    "crowding, weighted and added up. Lower is better. They are not money.",
    r"des": "The desired level (des): the load that an area's staff can keep up comfortably.",
    r"tech|[Tt]echnical capacity": "Technical capacity (tech): the most bags that an area can "
    "take in. Above it, they queue.",
    r"queue1": "The load at which a short queue becomes a long one (queue1).",
    r"queue2": "The load at which a long queue becomes a jam (queue2).",
    r"[Ll]ock(?:s|ed)?": "When an aircraft reaches its stand, its bags' area is locked: it can no "
    "longer be changed.",
    r"[Bb]uffers?": "A bag's minutes to spare before its departure stops taking bags.",
    r"[Oo]n-block": "The moment at which an aircraft stops on its stand.",
    r"[Oo]ff-block": "The moment at which an aircraft leaves its stand.",
    r"[Cc]lose-out": "The time by which bags must have reached their departure.",
    r"[Mm]ake-ups?": "The place where the bags for a departure are gathered.",
    r"(?:[Ii]nfeed|[Ee]ntry) areas?": "A place where transfer bags are put on the conveyors.",
    r"[Rr]edraws?": "The same day with other luck: the errors in the arrival estimates are dealt "
    "out afresh. Many redraws tell a real difference from chance.",
    r"[Pp]erson-hours": "Each shift's people times its hours, added up. Three people for eight "
    "hours are 24 person-hours.",
    r"[Hh]indsight": "The best that a plan could do if it knew beforehand how the day would go.",
    r"[Hh]orizon": "How far ahead the planner looks for arriving flights.",
    r"DET": "The deterministic planner. It trusts each arrival estimate.",
    r"SEMI\+": "tbp's own planner. It tries its plan against early and late arrivals, and allows "
    "for being able to change it later.",
    r"SEMI": "The semi-stochastic planner. It leaves room for the next flights to come early or "
    "late.",
    r"STO": "The stochastic planner. It leaves room for every flight to come early or late.",
    r"HiGHS": "An exact solver, which can prove that a plan is the best.",
}
"""It gives each explanation by a regular expression for its word."""
