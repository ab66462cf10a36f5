import pytest

from tests.factories import add_records, make_part


@pytest.fixture
def part(db):
    return make_part()


@pytest.fixture
def record(part, squadron):
    return add_records(part, squadron, [100.5], serial="A1")[0]
