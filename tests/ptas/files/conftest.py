import pytest
import xlsxwriter


@pytest.fixture
def workbook(tmp_path):
    def write(**sheets):
        with xlsxwriter.Workbook(tmp_path / "jobs.xlsx") as book:
            for name, rows in sheets.items():
                sheet = book.add_worksheet(name)
                for row, cells in enumerate(rows):
                    for column, cell in enumerate(cells):
                        if cell == "#N/A":
                            sheet.write_formula(row, column, "=NA()", None, cell)
                        else:
                            sheet.write(row, column, cell)
        return tmp_path / "jobs.xlsx"

    return write
