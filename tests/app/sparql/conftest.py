from tests.app.sparql.engines import engine

__all__ = ["engine"]
