"""Which model fits best? Do these groups differ?"""
