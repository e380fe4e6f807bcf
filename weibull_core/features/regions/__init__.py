"""Which parameter values do the data allow together?"""
