"""A table of systems, ages or dates, and events -> `RepairLog`."""
