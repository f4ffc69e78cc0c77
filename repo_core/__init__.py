"""Wiring: settings, root URLs, WSGI and the `pressmark` entry point."""
