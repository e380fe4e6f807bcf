"""Tables that hold something other than lifetimes of separate units, and their signs."""
