"""Gas certificates. They are kept as files beside the journal, which holds their hashes."""

import hashlib
import os
import re
from pathlib import Path

from calibration.plan import Plan
from methods.schema import InputError, Mistake, suggest

FOLDER = "certificates"
ATTACHED = "certificate"
LARGEST_BYTES = 20 * 2**20

_SIGNATURES = {"pdf": b"%PDF-", "jpg": b"\xff\xd8\xff", "png": b"\x89PNG\r\n\x1a\n"}


def prefix(plan: Plan, cylinder: str) -> str:
    """Safe on any file system. The number keeps apart names that differ only in what is left out."""
    if cylinder not in plan.cylinder:
        detail = f"the plan has no cylinder {cylinder[:64]!r}. {suggest(cylinder[:64], plan.cylinder)}"
        raise InputError(Mistake("cylinder", detail))
    return f"{list(plan.cylinder).index(cylinder) + 1:02}-{re.sub(r'[^A-Za-z0-9]+', '_', cylinder)}-"


def keep(directory: Path, plan: Plan, cylinder: str, content: bytes) -> dict[str, str]:
    """Gives the body of its event. Raises OSError."""
    suffix = next((suffix for suffix, signature in _SIGNATURES.items() if content.startswith(signature)), None)
    if suffix is None or len(content) > LARGEST_BYTES:
        raise InputError(
            f"A certificate is a PDF, JPEG or PNG of at most {LARGEST_BYTES // 2**20} MiB. Save it as one."
        )
    digest = hashlib.sha256(content).hexdigest()
    path = directory / FOLDER / f"{prefix(plan, cylinder)}{digest[:12]}.{suffix}"
    path.parent.mkdir(exist_ok=True)
    partial = path.with_suffix(".partial")
    with partial.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    partial.replace(path)
    folder = os.open(path.parent, os.O_RDONLY)
    try:
        os.fsync(folder)
    finally:
        os.close(folder)
    return {"cylinder": cylinder, "file": path.name, "sha256": digest}
