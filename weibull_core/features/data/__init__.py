"""Was my file read as I meant it?"""
