"""Life data in one shape, and the test plans that produce it."""
