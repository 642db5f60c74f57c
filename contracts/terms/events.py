"""How a billing period begins and ends."""

from enum import StrEnum


class Opens(StrEnum):
    REGULAR = "regular"
    MOVE_IN = "move_in"
    SWITCH_IN = "switch_in"
    SWITCH_IN_AGREED = "switch_in_agreed"
    NO_CONTRACT = "no_contract"
    RESUME = "resume"


class Closes(StrEnum):
    REGULAR = "regular"
    MOVE_OUT = "move_out"
    SWITCH_OUT = "switch_out"
    STOP = "stop"
