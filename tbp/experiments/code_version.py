"""Tell which code a result came from, as a version number stays the same through many edits."""

import hashlib
from importlib.metadata import version

from tbp_core.model import UNCERTAINTY_FILE, SettingsError, digest_of, module_fingerprint
from tbp_core.policies import ImportedPolicy, Policy

_LIBRARIES = ("numpy", "scipy", "numba", "highspy")


def digest_of_tbp() -> str:
    """Return a digest of the code, built-in table and libraries that experiments compute with."""
    code = module_fingerprint("tbp.experiments")
    parts = code, digest_of([UNCERTAINTY_FILE]), *map(version, _LIBRARIES)
    return hashlib.sha256(" ".join(parts).encode()).hexdigest()[:12]


# Taken on import, so that it describes the code that is running even if the files change later.
TBP_CODE = digest_of_tbp()


def code_of(policy: Policy | None) -> str:
    """Return the digest of tbp's code, and of the policy's if it is a user's own."""
    return f"{TBP_CODE}+{policy.code}" if isinstance(policy, ImportedPolicy) else TBP_CODE


def require_code(policy: Policy | None, code: str) -> None:
    """Refuse to run in a worker with other code, whose result would get the wrong key."""
    if code_of(policy) != code:
        raise SettingsError(
            "a worker has other code than tbp began with: give every machine the same tbp, "
            "libraries and policy files, and start tbp and its workers again after an edit"
        )
