"""One module per topic, each with a `router` that is mounted at /api/v1/."""
