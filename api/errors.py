"""Turns refusals and mistakes into replies."""

from dataclasses import asdict
from typing import Any, get_args

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse

from calibration.rules import Refused
from methods.schema import InputError, Mistake, parse, suggest


def answer_errors(app: FastAPI) -> None:
    @app.exception_handler(Refused)
    async def refused(request: Request, error: Refused) -> JSONResponse:
        return JSONResponse(error.breach.as_json(), 409)

    @app.exception_handler(InputError)
    async def mistaken(request: Request, error: InputError) -> JSONResponse:
        # A lone surrogate in what was sent must not break the reply that quotes it.
        mistakes = [Mistake(*(_printable(text) for text in (each.key, each.detail))) for each in error.mistakes]
        return JSONResponse({"detail": _printable(str(error)), "mistakes": [asdict(each) for each in mistakes]}, 422)

    @app.exception_handler(RequestValidationError)
    async def invalid(request: Request, error: RequestValidationError) -> JSONResponse:
        """In the same words as a mistake in a file."""
        problem = error.errors()[0]
        try:
            if problem["loc"][0] != "body":
                raise InputError(Mistake(str(problem["loc"][-1]), f"{problem['msg']}."))
            if not isinstance(error.body, dict):
                raise InputError("The body should be a JSON object, sent with Content-Type: application/json.")
            parse(_table_for(request.scope["route"].body_field.field_info.annotation, error.body), error.body)
            raise InputError(f"{problem['msg']}.")
        except InputError as worded:
            return await mistaken(request, worded)


def _table_for(annotation: Any, body: dict[str, Any]) -> Any:
    tables = {table.model_fields["type"].default: table for table in get_args(annotation)}
    if not tables:
        return annotation
    kind = str(body.get("type"))
    if kind not in tables:
        raise InputError(Mistake("type", f"{kind[:40]!r} is not a command. {suggest(kind[:40], tables)}"))
    return tables[kind]


def _printable(text: str) -> str:
    return text.encode(errors="replace").decode()
