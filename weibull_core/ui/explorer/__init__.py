"""The Explorer: Python works out every curve, and a small component draws them as thumbs move."""
