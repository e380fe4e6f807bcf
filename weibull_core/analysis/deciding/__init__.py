"""Decisions: when to replace, and how many units to test."""
