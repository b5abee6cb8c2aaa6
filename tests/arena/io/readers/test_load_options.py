"""`LoadOptions` stays in step with the options that the readers accept."""

import re
from typing import get_args

from arena.base.options import defaults
from arena.io.readers.file_format import file_formats
from arena.io.readers.load_options import LoadOptions
from arena.io.readers.options import COMMON_OPTIONS, WORDS
from arena.io.readers.settings import metric_log_formats

from support import PROBLEMS

TYPES = LoadOptions.__annotations__


def test_it_has_exactly_the_accepted_keys():
    accepted = set(COMMON_OPTIONS)
    for problem, log_format in metric_log_formats().items():
        if problem in PROBLEMS:
            accepted.update(log_format.options)
    for file_format in file_formats():
        accepted.update(defaults(file_format.read))
    assert set(TYPES) == accepted - {"problem"}


def test_each_key_is_documented():
    assert re.findall(r"(?m)^ +([a-z_]+): ", LoadOptions.__doc__) == list(TYPES)


def test_the_literals_are_the_accepted_words():
    for key, words in WORDS.items():
        literal, _ = get_args(TYPES[key])
        plurals = {f"{word}s" for word in words} if key == "unit" else set()
        assert set(get_args(literal)) == {*words, *plurals}
