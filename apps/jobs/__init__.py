"""Background work as state in the database: leases, locks, one-off jobs and recurring duties."""
