"""How do I use this, and what do its terms mean?"""
