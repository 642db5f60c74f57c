"""One JSON object a line, with no personal data."""

import json
import logging
import re
import traceback
from collections.abc import Mapping
from datetime import UTC, datetime
from types import TracebackType

_OURS = "billing", "contracts", "core", "portal", "safety"
# Of a library's values, those that cannot be a customer's.
_SAFE_VALUES = "name", "id", "runtime"
_NAMED_VALUE = re.compile(r"%\((\w+)\)s")


class JsonFormatter(logging.Formatter):
    """Our messages name records only by id. A library's go out without their values, and an
    error without its message, since either may quote an address, a row or a secret link.
    """

    def format(self, record: logging.LogRecord) -> str:
        is_ours = record.name.partition(".")[0] in _OURS
        given = record.args if isinstance(record.args, Mapping) else {}
        safe = {key: given[key] for key in _SAFE_VALUES if key in given}
        line: dict[str, object] = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "message": record.getMessage() if is_ours else _with_only(safe, str(record.msg)),
            **safe,
        }
        if match := getattr(getattr(record, "request", None), "resolver_match", None):
            line |= {"route": match.route, "status": getattr(record, "status_code", None)}
        if record.exc_info and record.exc_info[0]:
            frames = (
                traceback.extract_tb(record.exc_info[2])
                if isinstance(record.exc_info[2], TracebackType)
                else []
            )
            line |= {
                "error": record.exc_info[0].__name__,
                "stack": [f"{f.filename}:{f.lineno} {f.name}" for f in frames],
            }
        return json.dumps(line, ensure_ascii=False, default=str)


def _with_only(values: Mapping[str, object], message: str) -> str:
    first_line = message.partition("\n")[0]
    return _NAMED_VALUE.sub(lambda found: str(values.get(found[1], "…")), first_line)
