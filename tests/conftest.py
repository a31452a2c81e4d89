from tests.servers import example, serve

__all__ = ["example", "serve"]
