"""DET, equations (3) to (11): the estimates as they stand."""

from tbp_core.policies.optimiser import Optimiser


class Det(Optimiser):
    name, label, meaning = "det", "DET", "trusts the arrival estimates"
