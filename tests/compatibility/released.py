"""What the released commit stored, and what its API said of it. make.py, beside the files, made them."""

import gzip
import json
from pathlib import Path
from zipfile import ZipFile

import psycopg

FOLDER = Path(__file__).with_name("303b23b")
ANSWERS = json.loads((FOLDER / "answers.json").read_text(encoding="utf-8"))


def unpack_data_folder(target):
    with ZipFile(FOLDER / "data_folder.zip") as archive:
        archive.extractall(target)


def load_postgresql_dump(url):
    with psycopg.connect(url) as database:
        database.execute(gzip.decompress((FOLDER / "postgresql.sql.gz").read_bytes()))
