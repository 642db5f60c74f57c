"""Every table that `export` prints and the admin downloads."""

from billing.reports.exports import EXPORTS
from safety.exports import SAFETY_EXPORTS

ALL_EXPORTS = EXPORTS | SAFETY_EXPORTS
