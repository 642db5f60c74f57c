"""What every operation shares, added to the OpenAPI file."""

from copy import deepcopy
from typing import Any

_KEY = {
    "name": "Idempotency-Key",
    "in": "header",
    "description": "For a week, a repeat with this key gets the first answer and does nothing.",
    "schema": {"type": "string"},
}
_ERROR = {
    "description": "Refused.",
    "content": {"application/json": {"schema": {"$ref": "#/components/schemas/Error"}}},
}


def add_shared_parts(result: dict[str, Any], **_others: object) -> dict[str, Any]:
    for operations in result["paths"].values():
        for method, operation in operations.items():
            operation["responses"]["4XX"] = deepcopy(_ERROR)
            if method != "get":
                operation.setdefault("parameters", []).append(deepcopy(_KEY))
    return result
