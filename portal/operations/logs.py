"""One JSON object a line, with no personal data."""

import json
import logging
import traceback
from collections.abc import Mapping
from datetime import UTC, datetime
from types import TracebackType

_OURS = "billing", "contracts", "core", "portal", "safety"
# Of a library's values, those that cannot be a customer's.
_SAFE_VALUES = "name", "id", "runtime"


class JsonFormatter(logging.Formatter):
    """Our messages name records only by id. A library's go out without their values, and an
    error without its message, since either may quote an address, a row or a secret link.
    """

    def format(self, record: logging.LogRecord) -> str:
        is_ours = record.name.partition(".")[0] in _OURS
        line: dict[str, object] = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "message": record.getMessage() if is_ours else str(record.msg).partition("\n")[0],
        }
        if isinstance(record.args, Mapping):
            line |= {key: record.args[key] for key in _SAFE_VALUES if key in record.args}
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
