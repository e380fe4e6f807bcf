"""What each feature has to say, as blocks that its page and the report both show."""
