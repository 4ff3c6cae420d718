"""JSON for what is long or frequent. pydantic's encoder takes a quarter of the standard one's time.

NaN, which in an array is a missing reading, becomes null.
"""

from typing import Any

from fastapi.responses import JSONResponse
from pydantic_core import to_json


class QuickJSONResponse(JSONResponse):
    def render(self, content: Any) -> bytes:
        return to_json(content, inf_nan_mode="null")


def server_sent_event(content: object) -> bytes:
    """In ASCII, since some readers take a Unicode separator in a tester's text for the end of the line."""
    return b"data: %b\n\n" % to_json(content, inf_nan_mode="null", ensure_ascii=True)
