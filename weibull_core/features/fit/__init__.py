"""What are the parameters, how sure are they, and does the curve follow the data?"""
