"""Whether systems that are repaired again and again fail more often as they age."""
