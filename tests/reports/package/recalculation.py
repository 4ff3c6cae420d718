"""Has LibreOffice work out a workbook's formulas for itself."""

import re
import subprocess
import zipfile

from python_calamine import CalamineWorkbook

from tests.running import program


def sheets(path):
    book = CalamineWorkbook.from_path(path)
    return {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names}


def recalculated(path, folder, *changes):
    """A workbook for each change, which maps (sheet, cell) to a new number. Our cached values are taken out first."""
    names = list(sheets(path))
    copies = [folder / f"copy{number}.xlsx" for number in range(len(changes))]
    for copy, change in zip(copies, changes, strict=True):
        with zipfile.ZipFile(path) as old, zipfile.ZipFile(copy, "w") as new:
            for part in old.namelist():
                xml = re.sub(r"</f><v>[^<]*</v>", "</f>", old.read(part).decode())
                for (sheet, cell), number in change.items():
                    if part.endswith(f"/sheet{names.index(sheet) + 1}.xml"):
                        xml, found = re.subn(rf'(<c r="{cell}"[^>]*><v>)[^<]*', rf"\g<1>{number}", xml)
                        assert found == 1
                new.writestr(part, xml)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    convert = [program("soffice"), profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out", *copies]
    subprocess.run(convert, check=True, capture_output=True)
    return [sheets(folder / "out" / copy.name) for copy in copies]


def row_of(table, *start):
    return next(row for row in table if tuple(row[: len(start)]) == start)
