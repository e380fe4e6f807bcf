"""How many units must I test, and for how long?"""
