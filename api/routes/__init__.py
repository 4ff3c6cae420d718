"""The routes, by subject. Each module here has a `router`, and is served without being listed."""

import importlib
import pkgutil

from fastapi import APIRouter


def routers() -> list[APIRouter]:
    return [importlib.import_module(each.name).router for each in pkgutil.iter_modules(__path__, f"{__name__}.")]
