"""Pairing tablets, and revoking them."""

from dataclasses import asdict
from typing import Annotated, Any

from fastapi import APIRouter, HTTPException, Request
from pydantic import Field

from api.access import CODE_LIFE_S, Role, TooManyWrongCodes, WrongCode, issue_code
from api.context import Daemon, Id, Who
from methods.schema import Name, Table

router = APIRouter(prefix="/api", tags=["access"])


class Pairing(Table):
    code: Annotated[str, Field(max_length=64)]
    name: Name


class Invitation(Table):
    role: Role


@router.post("/pair", status_code=201)
async def pair(daemon: Daemon, request: Request, pairing: Pairing) -> dict[str, Any]:
    """Trades a single-use code for this device's token."""
    try:
        token, caller = daemon.access.pair(pairing.code, pairing.name, request.client.host if request.client else "")
    except WrongCode:
        raise HTTPException(403, "This link is wrong, used or too old. Get a new one from `stackdaq pair`.") from None
    except TooManyWrongCodes:
        raise HTTPException(429, "Too many wrong links. Wait a minute.", {"Retry-After": "60"}) from None
    await daemon.station.recorder.synced()
    return asdict(caller) | {"token": token}


@router.post("/invitations", status_code=201)
async def invite(daemon: Daemon, request: Request, invitation: Invitation) -> dict[str, Any]:
    """What `stackdaq pair` prints, for one tablet to show to another."""
    import segno

    try:
        link = f"{request.base_url}#pair={issue_code(daemon.station.rack.data, invitation.role)}"
    except OSError as error:
        raise HTTPException(409, f"The link cannot be stored: {error.strerror}. Make room on the disk.") from None
    return {"link": link, "qr": segno.make(link).svg_data_uri(scale=6, light="#fff"), "life_s": CODE_LIFE_S}


@router.get("/access")
async def access(daemon: Daemon, who: Who) -> dict[str, Any]:
    """Who the caller is, and the paired devices."""
    return {"you": asdict(who), "devices": [asdict(device) for device in daemon.access.devices]}


@router.delete("/access/{id}")
async def revoke(daemon: Daemon, who: Who, id: Id) -> dict[str, bool]:
    if not daemon.access.revoke(id, who.name):
        raise HTTPException(404, f"No device {id} is paired. GET /api/access lists them.")
    await daemon.station.recorder.synced()
    return {"revoked": True}
