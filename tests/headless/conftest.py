from tests.support.fixtures import document  # noqa: F401
