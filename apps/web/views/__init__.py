"""The views of the main pages, one module a page."""
