from tests.operations.backups import fleet  # noqa: F401
