"""Which code a result came from. A version number stays the same through many edits."""

import hashlib
from importlib.metadata import version

from tbp_core.model.fingerprint import PACKAGE, digest_of
from tbp_core.policies.own import ImportedPolicy
from tbp_core.policies.policy import Policy

_LIBRARIES = ("numpy", "scipy", "numba", "highspy")
_FILES = (path for suffix in ("py", "csv") for path in PACKAGE.glob(f"*/*.{suffix}"))

# Taken on import, so that it describes the code that is running even if the files change later.
TBP_CODE = hashlib.sha256(
    " ".join(
        [digest_of(p for p in _FILES if p.parent.name != "sample_data"), *map(version, _LIBRARIES)]
    ).encode()
).hexdigest()[:12]


def code_of(policy: Policy | None) -> str:
    return f"{TBP_CODE}+{policy.code}" if isinstance(policy, ImportedPolicy) else TBP_CODE
