"""The languages whose word forms a repository can have recognised."""

DEFAULT_LANGUAGE = "english"

LANGUAGES = (
    DEFAULT_LANGUAGE,
    "arabic",
    "catalan",
    "danish",
    "dutch",
    "finnish",
    "french",
    "german",
    "greek",
    "hindi",
    "hungarian",
    "indonesian",
    "italian",
    "norwegian",
    "portuguese",
    "romanian",
    "russian",
    "spanish",
    "swedish",
    "turkish",
)
