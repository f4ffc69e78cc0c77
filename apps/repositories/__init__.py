"""Tenants: their settings, members and preferences, and the access policy."""
