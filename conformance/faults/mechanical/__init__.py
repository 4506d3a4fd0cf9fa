"""Families of faults that are made by one function for every value, list and store, with no case in mind."""
