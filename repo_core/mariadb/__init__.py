"""The database backend for MariaDB."""
