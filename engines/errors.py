"""The ways in which an engine fails. An adapter lets no other exception out."""


class EngineError(Exception):
    """The engine did not do what was asked. The message names the cause and, where there is one, the repair."""


class EngineUnavailable(EngineError):
    """The engine is down, hanging, full, misconfigured or answering in part. The same call may work later."""


class IndexMissing(EngineError):
    """The engine answers, but the index is gone or damaged. Only a rebuild helps."""
