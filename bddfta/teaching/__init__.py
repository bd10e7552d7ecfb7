"""Textbook algorithms that return their steps as data. They are for reading, not for speed."""
