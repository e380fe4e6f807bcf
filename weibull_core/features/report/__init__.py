"""What do I send to my colleagues?"""
