"""Recognise the usual mistakes from the values that they leave."""

from collections.abc import Sequence

import numpy as np

from .._basics.arrays import Reals
from .report import MOST_FINDINGS, Finding

# HESS gets this for SIGMA and LAMBDA when it should read neither.
UNUSED_WEIGHT = 0.3

WRONG_SIGN = "the sign is wrong"
LAMBDA_SIGN = "the sign on LAMBDA is wrong; the constraints' Hessians are added, not subtracted"
SIGMA_IGNORED = "SIGMA is ignored; the objective's Hessian must be multiplied by it"
NOT_LINEAR = "the values are not SIGMA times one part plus LAMBDA times the others"
_ORDER = "the values come in another order than the pattern"
_DOUBLED = "off-diagonal values are doubled; an entry already stands for both triangles"
_HALVED = "off-diagonal values are halved; give the whole second derivative"
_WEIGHTED = "the values are weighted, but only the Lagrangian takes SIGMA and LAMBDA"


def _close(a: Reals | float, b: Reals | float) -> bool:
    return bool(np.allclose(a, b, rtol=1e-4, atol=0))


def recognise(findings: Sequence[Finding], values: Reals, wrong_sign: str) -> tuple[str, ...]:
    """Name the likely causes of a section's wrong values, given all the values it checked."""
    wrong = [finding for finding in findings if not finding.is_missing]
    causes = [_scaling(finding, wrong_sign) for finding in wrong]
    is_uniform = len(set(causes)) == 1 and causes[0]
    is_whole = len(findings) < MOST_FINDINGS
    if is_whole:
        given = np.sort([finding.given for finding in wrong])
        estimates = np.sort([_cleaned(finding) for finding in wrong])
        is_shuffled = len(wrong) > 1 and _close(given, estimates)
    else:  # A value's true place may be among those that the check did not reach.
        is_shuffled = not is_uniform and len(wrong) > 1
        is_shuffled &= all(np.isclose(values, _cleaned(f), rtol=1e-6, atol=0).any() for f in wrong)
    scalings = dict.fromkeys(filter(None, causes)) if is_uniform or not is_shuffled else ()
    return (*[_ORDER] * is_shuffled, *scalings)


def _cleaned(finding: Finding) -> float:
    return finding.estimate if abs(finding.estimate) > 1e-9 * abs(finding.given) else 0.0


def _scaling(finding: Finding, wrong_sign: str) -> str:
    factors = {-1.0: wrong_sign}
    if finding.idf is not None and finding.row != finding.column:
        factors |= {2.0: _DOUBLED, 0.5: _HALVED}
    if finding.idf is not None and finding.idf >= 0:
        factors[UNUSED_WEIGHT] = _WEIGHTED
    matches = (cause for k, cause in factors.items() if _close(finding.given, k * finding.estimate))
    return next(matches, "")
