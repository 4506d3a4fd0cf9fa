"""A ЦОСЕП for a vendor's system to talk to, with a record and a page that a tester can watch."""
