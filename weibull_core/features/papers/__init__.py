"""The five papers that the workbench implements: their set-ups, and their figures beside ours."""
