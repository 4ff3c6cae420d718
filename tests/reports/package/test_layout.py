import re
import subprocess
from itertools import combinations

import pytest

from reports.package.pdf.document import Document
from tests.running import program

# A letter page less its margin, in points.
RIGHT_EDGE = 612 - 0.8 * 72


def word_boxes(document, folder):
    """By page: each word's left, top, right and bottom."""
    (folder / "table.pdf").write_bytes(document.compile())
    command = [program("pdftotext"), "-bbox", folder / "table.pdf", "-"]
    pages = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split("<page ")[1:]
    box = r'xMin="(.+?)" yMin="(.+?)" xMax="(.+?)" yMax="(.+?)"'
    return [[tuple(map(float, each)) for each in re.findall(box, page)] for page in pages]


@pytest.mark.parametrize("name", ["W" * 64, "AIRGAS-CC7405213-" + "8" * 47, "NOX_CO_MID_AIRGAS_CC7405213_LOT_2027"])
def test_long_names_stay_in_their_columns_and_the_type_stays_legible(name, tmp_path):
    document = Document()
    headings = ("Analyte", "Method", "Serial number", "Span", "Low", "Mid", "High", "Upscale")
    document.table(headings, [["NOx", "7E", "1234567", "50.4 ppm", name, name, name, "mid"]])
    (boxes,) = word_boxes(document, tmp_path)
    for one, other in combinations(boxes, 2):
        across, down = (min(one[axis + 2], other[axis + 2]) - max(one[axis], other[axis]) for axis in (0, 1))
        assert across < 0.5 or down < 3
    assert max(right for _, _, right, _ in boxes) < RIGHT_EDGE + 1
    assert min(bottom - top for _, top, _, bottom in boxes) > 7.5


def test_a_row_that_is_taller_than_a_page_goes_on_to_the_next(tmp_path):
    document = Document()
    document.table(("Time", "Note"), [["08:00", "line\n" * 400]])
    assert sum(map(len, word_boxes(document, tmp_path))) > 400
