"""What one file may cost. docs/logs.md states these figures."""

from analysis.messages import InputError, Message, gettext_noop

MEGABYTE = 1024 * 1024
MAX_FILE_BYTES = 200 * MEGABYTE
MAX_UNPACKED_BYTES = 2048 * MEGABYTE
MAX_PACKING = 100  # unpacked size over file size; ordinary workbooks reach 10 to 40
MAX_ROWS = 1_100_000  # more than one sheet of Excel holds
MAX_COLUMNS = 16_384  # as many as Excel has
MAX_CELLS = 40_000_000
MAX_SHEETS = 1000
MAX_HEADER_CHANGES = 1000  # down one sheet; a header repeated unchanged is no change
MAX_QUANTITY = 1_000_000

# A workbook's allowance grows with its unpacked size, so a tiny file cannot claim gigabytes.
BASE_MEMORY_BYTES = 512 * MEGABYTE
MAX_MEMORY_BYTES = 3072 * MEGABYTE
MEMORY_PER_UNPACKED_BYTE = 8
BASE_SECONDS = 60  # of processor time, so that a busy server does not refuse a sound file
MAX_SECONDS = 600
MAX_SLOWDOWN = 5  # time by the clock, over that


def check_file_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        template = gettext_noop(
            "The file is larger than the limit of %(limit)s MB. Split it into smaller files."
        )
        raise InputError(Message("file-too-large", template, {"limit": MAX_FILE_BYTES // MEGABYTE}))


def check_table_size(rows: int, columns: int, cells: int) -> None:
    if rows > MAX_ROWS:
        template = gettext_noop(
            "The file has more than the limit of %(limit)s rows. Split it into smaller files."
        )
        raise InputError(Message("too-many-rows", template, {"limit": f"{MAX_ROWS:,}"}))
    if columns > MAX_COLUMNS or cells > MAX_CELLS:
        template = gettext_noop(
            "The file has more than the limit of %(columns)s columns or %(cells)s cells. "
            "Delete the columns that are not needed, or split the file."
        )
        values = {"columns": f"{MAX_COLUMNS:,}", "cells": f"{MAX_CELLS:,}"}
        raise InputError(Message("too-many-cells", template, values))
