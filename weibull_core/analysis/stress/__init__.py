"""Accelerated tests: life against temperature, voltage, load and other factors."""
