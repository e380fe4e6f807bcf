"""What follows from my priors?"""
