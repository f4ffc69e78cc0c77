"""Keeps the engines in step with the change log, and searches them on behalf of a reader."""
