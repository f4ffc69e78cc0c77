"""The pages for signing in, for one's own account, and for a superuser's list of accounts."""
