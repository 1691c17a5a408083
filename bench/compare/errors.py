"""The two ways in which a benchmark goes wrong."""


class InputError(Exception):
    """The options or the tables are at fault. Raised before anything is timed."""


class RunError(Exception):
    """A contender crashed or broke the protocol on one table. The benchmark carries on."""
