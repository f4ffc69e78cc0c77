"""Running the site: the server, the worker and health."""
