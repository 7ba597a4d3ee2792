"""DET is the paper's deterministic model, equations (3) to (11)."""

from tbp_core.policies.optimiser import Optimiser


class Det(Optimiser):
    """DET plans on the estimates as they stand."""

    name, label, meaning = "det", "DET", "trusts the arrival estimates"
