"""From a user's file to life data: bytes -> table -> column roles -> LifeData."""
