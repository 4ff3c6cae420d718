"""Worksheets: the kinds there are, and working one out. Nothing here reads a file or is recorded."""

import json
from functools import cache
from typing import Annotated, Any

from fastapi import APIRouter, Body, HTTPException, Response

from methods.schema import InputError
from methods.worksheets.registry import calculate, describe, kinds, sheet_of

router = APIRouter(prefix="/api/worksheets", tags=["worksheets"])

_EXAMPLE = {"kind": "gas-run", "nox_ppm": 10.5, "no_ppm": 9.75, "no2_recovery_pct": 90.2, "o2_pct": 11.45}

# These routes are not async, so that they run in a thread and a long sheet holds up no reading.


@router.get("")
def list_kinds() -> list[dict[str, Any]]:
    """Each kind, with its title, its group, the JSON schema of its keys and an example that can be posted."""
    return [_described(kind) for kind in kinds()]


@router.get("/{kind}")
def one_kind(kind: str) -> dict[str, Any]:
    try:
        return _described(sheet_of(kind).kind)
    except InputError as error:
        raise HTTPException(404, error.mistakes[0].detail) from None


@router.post("/calculate")
def work_out(sheet: Annotated[dict[str, Any], Body(examples=[_EXAMPLE])]) -> Response:
    """The same as `stackdaq calc --json`. Rows are given in place: a file's name is a mistake like any other."""
    return Response(json.dumps(calculate(sheet), allow_nan=False), media_type="application/json")


@cache
def _described(kind: str) -> dict[str, Any]:
    return describe(kinds()[kind])
