"""How does life change with stress, and what is it in use?"""
