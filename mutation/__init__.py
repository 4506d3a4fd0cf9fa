"""Mutation testing of the model, with the suite as the only test. Run it with `python -m mutation`."""
