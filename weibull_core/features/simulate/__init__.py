"""How well would this test plan estimate the parameters?"""
