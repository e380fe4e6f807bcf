"""Workbooks: a parser for each of xlsx, xls and ods, and what they share."""
