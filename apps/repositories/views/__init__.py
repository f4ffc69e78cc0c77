"""The pages that make a repository, change its settings and manage its members."""
