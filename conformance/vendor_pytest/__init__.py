"""The suite inside a vendor's own pytest: one test a rule."""

from conformance.vendor_pytest.namesake import own_generators

with own_generators():
    # A run would import the scenarios later, when the name `generators` is the vendor's again.
    import conformance.scenarios.registry  # noqa: F401
    from conformance.vendor_pytest.suite import pytest_suite

__all__ = ["pytest_suite"]
