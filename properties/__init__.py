"""Claims about algorithms, and the Hypothesis-based fuzzer that tries to break them."""

from arena.base import siblings

siblings.share_name(globals())

from properties.fuzzing.fuzzer import fuzz
from properties.fuzzing.judge import Finding
from properties.fuzzing.report import Report
from properties.testing import check, check_instance

__all__ = ["Finding", "Report", "check", "check_instance", "fuzz"]
